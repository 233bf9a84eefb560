import type { Spans } from './heap.js';
import { kernel, Scratch } from './heap.js';

/** Beyond this size a table is unlikely to stay in the processor's cache. */
const CACHED_BYTES = 256 * 1024;

/** Rows are listed by group where there are at most so many groups, with at least so many rows each. */
const [FEW_GROUPS, ROWS_PER_LIST] = [16, 64];

/** The numeric state of all of an aggregate's reducers. A group's numbers lie together, and share cache lines. */
export class StateTable {
  groupCount = 0;
  /** How many of its reducers are quicker with `lists`. */
  listUsers = 0;
  /** The rows of each group in the batch that `list` was given, if they were worth listing. */
  lists: Spans | undefined;
  private readonly listRoom = [new Scratch(), new Scratch()];
  /** The numbers of a fresh group. */
  private readonly initial: number[] = [];
  private readonly memory = new Scratch();
  private template = 0;

  /** The numbers that each group has. */
  get stride(): number {
    return this.initial.length;
  }

  get address(): number {
    return this.memory.address;
  }

  /** Gives a reducer some of every group's numbers, before there are any groups. Returns the index of its first. */
  claim(width: number, initial: number): number {
    return this.initial.push(...new Array<number>(width).fill(initial)) - width;
  }

  reserve(groupCount: number): void {
    if (groupCount <= this.groupCount) return;
    if (this.template === 0)
      this.template = new Scratch().store(new Uint8Array(Float64Array.from(this.initial).buffer));
    const used = this.groupCount * this.stride * 8;
    const address = this.memory.extend(groupCount * this.stride * 8, used);
    kernel.repeat(this.template, this.stride * 8, groupCount - this.groupCount, address + used);
    this.groupCount = groupCount;
  }

  /** Brings these groups into the cache, many at a time, where the reducers' loops would wait for them one by one. */
  prefetch(groups: Int32Array): void {
    // The loop for a state of one number is short enough to do that by itself.
    if (this.stride > 1 && this.groupCount * this.stride * 8 > CACHED_BYTES)
      kernel.touch(this.address, this.stride * 8, this.stride * 8, groups.byteOffset, groups.length);
  }

  /** Listing costs about what one reducer's loop does, so it takes several to gain from it. */
  list(groups: Int32Array): void {
    const { groupCount, listRoom } = this;
    const pays = this.listUsers > 2 && groupCount <= FEW_GROUPS && groups.length >= groupCount * ROWS_PER_LIST;
    this.lists = pays ? listRoom[0].spans(groupCount) : undefined;
    if (!this.lists) return;
    const rows = listRoom[1].reserve(groupCount * groups.byteLength);
    kernel.listByGroup(groups.byteOffset, groups.length, groupCount, this.lists.byteOffset, rows);
  }

  numbers(): Float64Array {
    return this.memory.f64(this.groupCount * this.stride);
  }
}
