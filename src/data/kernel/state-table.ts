import { kernel, Scratch } from './heap.js';

/** Beyond this size a table is unlikely to stay in the processor's cache. */
const CACHED_BYTES = 256 * 1024;

/** The numeric state of all of an aggregate's reducers. A group's numbers lie together, and share cache lines. */
export class StateTable {
  groupCount = 0;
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

  numbers(): Float64Array {
    return this.memory.f64(this.groupCount * this.stride);
  }
}
