import { Arena } from './arena.js';
import { heap } from './heap.js';

/** A part of the heap that is used again within one task. */
export class Region {
  private readonly arena = new Arena();

  /** What `work` allocates lasts only until the next call. */
  async lend(work: () => Promise<void>): Promise<void> {
    this.arena.clear();
    heap.allocator = this.allocate;
    try {
      await work();
    } finally {
      heap.allocator = undefined;
    }
  }

  /** Within `lend`, for work whose allocations must last as usual. */
  outside<Result>(work: () => Result): Result {
    heap.allocator = undefined;
    const result = work();
    heap.allocator = this.allocate;
    return result;
  }

  private readonly allocate = (size: number): number => {
    const address = this.outside(() => this.arena.reserve(size));
    this.arena.commit(address + size);
    return address;
  };
}
