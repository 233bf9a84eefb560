// Keeps track of the blocks in Spark's persisted RDDs, and fetches those that the driver needs.
import type { Block, Location, Slice } from '../../../data/shuffle/block.js';
import { MiB } from '../../../support/units.js';
import type { Harness } from './harness.js';

/** Each fetch is a Spark job, so it brings the blocks that follow too, up to this size. */
const READ_AHEAD_BYTES = 32 * MiB;

/** A slice as the harness knows it. A task set is an RDD, and each of its tasks is a partition. */
export type Cut = [taskSet: number, task: number, block: number, start: number, end: number];

function nameOf(location: Location): string {
  return (location as { remote: string }).remote;
}

function placeOf(location: Location): [taskSet: number, task: number, block: number] {
  return nameOf(location).split(' ').map(Number) as [number, number, number];
}

export function cutOf({ location, start, end }: Slice): Cut {
  return [...placeOf(location), start, end];
}

export class RemoteBlocks {
  /** The blocks of each task set that may still be read, by name and in order. */
  private readonly taskSets = new Map<number, Map<string, Block>>();
  /** By exchange, since the outputs of one stage are read in turns. */
  private readonly fetched = new Map<number, Map<string, Buffer>>();

  constructor(private readonly harness: Harness) {}

  /** Names the blocks that each task of a task set wrote. */
  admit(taskSet: number, tasks: readonly (readonly Block[])[]): void {
    const live = new Map<string, Block>();
    for (const [task, blocks] of tasks.entries()) {
      for (const [index, block] of blocks.entries()) {
        block.location = { remote: `${taskSet} ${task} ${index}` };
        live.set(block.location.remote, block);
      }
    }
    this.taskSets.set(taskSet, live);
    this.dropIfEmpty(taskSet);
  }

  async read(slice: Slice): Promise<Uint8Array> {
    const name = nameOf(slice.location);
    const live = this.taskSets.get(placeOf(slice.location)[0]) as Map<string, Block>;
    const block = live.get(name) as Block;
    if (slice.end - slice.start < block.bytes) return (await this.fetch([cutOf(slice)]))[0];
    let fetched = this.fetched.get(block.exchange);
    if (!fetched?.has(name)) {
      fetched = await this.fetchFrom(block, [...live.values()]);
      this.fetched.set(block.exchange, fetched);
    }
    const bytes = fetched.get(name) as Buffer;
    // The caller may free them.
    fetched.delete(name);
    return bytes;
  }

  release(blocks: readonly Block[]): void {
    for (const { location, exchange } of blocks) {
      const [taskSet] = placeOf(location);
      this.taskSets.get(taskSet)?.delete(nameOf(location));
      this.fetched.get(exchange)?.delete(nameOf(location));
      this.dropIfEmpty(taskSet);
    }
  }

  private async fetchFrom(first: Block, taskSet: readonly Block[]): Promise<Map<string, Buffer>> {
    const wanted: Block[] = [];
    let size = 0;
    for (const block of taskSet.slice(taskSet.indexOf(first))) {
      if (block.exchange !== first.exchange || block.lane !== first.lane) continue;
      size += block.bytes;
      if (size > READ_AHEAD_BYTES && block !== first) break;
      wanted.push(block);
    }
    const parts = await this.fetch(wanted.map(({ location, bytes }) => cutOf({ location, start: 0, end: bytes })));
    return new Map(wanted.map(({ location }, index) => [nameOf(location), parts[index]]));
  }

  private async fetch(cuts: readonly Cut[]): Promise<Buffer[]> {
    return (await this.harness.request('read', { cuts })).parts;
  }

  private dropIfEmpty(taskSet: number): void {
    if (this.taskSets.get(taskSet)?.size !== 0) return;
    this.taskSets.delete(taskSet);
    // If the harness has gone, the next request that matters will say so.
    this.harness.request('release', { task_set: taskSet }).catch(() => {});
  }
}
