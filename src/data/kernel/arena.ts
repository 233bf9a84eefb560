import { heap } from './heap.js';

const FIRST_CHUNK_BYTES = 4096;
const LARGEST_CHUNK_BYTES = 4 << 20;

/** Bytes that are appended and never move. It grows by chunks, which it uses again after `clear`. */
export class Arena {
  used = 0;
  private readonly chunks: { start: number; end: number }[] = [];
  private current = -1;
  private cursor = 0;

  /** Where up to `length` bytes may be written. `commit` then says where they ended. */
  reserve(length: number): number {
    while (this.current < 0 || this.cursor + length > this.chunks[this.current].end) {
      if (++this.current === this.chunks.length) {
        const size = Math.max(length * 2, Math.min(FIRST_CHUNK_BYTES * 4 ** this.current, LARGEST_CHUNK_BYTES));
        const start = heap.allocate(size);
        this.chunks.push({ start, end: start + size });
      }
      this.cursor = this.chunks[this.current].start;
    }
    return this.cursor;
  }

  commit(end: number): void {
    this.used += end - this.cursor;
    this.cursor = end;
  }

  clear(): void {
    this.used = 0;
    this.current = -1;
  }
}
