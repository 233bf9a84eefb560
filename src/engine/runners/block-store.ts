import { rmSync } from 'node:fs';
import type { Block, Slice } from '../../data/shuffle/block.js';
import type { SpillOrder } from '../../data/shuffle/block-writer.js';
import { readSlices } from '../../data/shuffle/read-slices.js';
import { discard, MIN_DETACHED_BYTES } from '../../support/bytes.js';
import type { TempFolder } from '../../support/temp-folder.js';
import { MiB } from '../../support/units.js';

/** Results that wait to be encoded are read once, in order. A file does that as fast, so they need not fill the budget. */
const MAX_WAITING_BYTES = 64 * MiB;

/** About the most that a task writes of one partition. */
const SPARE_BYTES_PER_TASK = 32 * MiB;

/** Accounts for the blocks on this machine. Once those in memory fill its budget, tasks write theirs to files. */
export class BlockStore {
  private held = 0;
  private readonly blocksInFile = new Map<string, number>();
  private readonly spares: ArrayBuffer[] = [];
  private spareBytes = 0;

  constructor(
    private readonly budget: number,
    private readonly slots: number,
    private readonly temp: TempFolder,
  ) {}

  /** For one of `tasks` that share a slot. */
  spillOrder(tasks = 1): SpillOrder {
    const shareOf = (budget: number): number => Math.max(0, budget - this.held) / this.slots / tasks;
    return {
      allowance: shareOf(this.budget),
      waitingAllowance: shareOf(Math.min(this.budget, MAX_WAITING_BYTES)),
      file: this.temp.newFile('spill'),
      spares: this.takeSpares(),
    };
  }

  admit(blocks: readonly Block[]): void {
    for (const { location, bytes } of blocks) {
      if ('file' in location) this.blocksInFile.set(location.file, (this.blocksInFile.get(location.file) ?? 0) + 1);
      else this.held += bytes;
    }
  }

  read(slice: Slice): Uint8Array {
    if ('data' in slice.location) return slice.location.data.subarray(slice.start, slice.end);
    const bytes = Buffer.allocUnsafeSlow(slice.end - slice.start);
    readSlices([slice], bytes);
    return bytes;
  }

  release(blocks: readonly Block[]): void {
    for (const { location, bytes } of blocks) {
      if ('data' in location) {
        this.held -= bytes;
        if (bytes >= MIN_DETACHED_BYTES) this.recycle(location.data.buffer as ArrayBuffer);
      } else if ('file' in location) {
        const left = (this.blocksInFile.get(location.file) ?? 1) - 1;
        this.blocksInFile.set(location.file, left);
        if (left > 0) continue;
        this.blocksInFile.delete(location.file);
        rmSync(location.file, { force: true });
      }
    }
  }

  /** Spare memory may take only what blocks leave of the budget. */
  private recycle(memory: ArrayBuffer): void {
    const room = Math.min(this.budget - this.held, this.slots * SPARE_BYTES_PER_TASK);
    if (this.spareBytes + memory.byteLength > room) {
      discard(new Uint8Array(memory));
      return;
    }
    this.spares.push(memory);
    this.spareBytes += memory.byteLength;
  }

  private takeSpares(): ArrayBuffer[] {
    const taken: ArrayBuffer[] = [];
    const left = Math.max(0, this.spareBytes - SPARE_BYTES_PER_TASK);
    while (this.spareBytes > left) {
      taken.push(this.spares.pop() as ArrayBuffer);
      this.spareBytes -= taken[taken.length - 1].byteLength;
    }
    return taken;
  }
}
