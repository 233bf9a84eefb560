import { type Slice, sizeOf } from '../../data/shuffle/block.js';
import { readSlices } from '../../data/shuffle/read-slices.js';
import type { TaskInput } from '../../operators/contract/task.js';
import { sharedBuffer } from '../../support/bytes.js';

/**
 * Sending a slice as it is would copy its whole block, so those in memory are copied into a buffer that the worker
 * can read. The buffer serves task after task, since fresh memory costs more than the copying does.
 */
export class Outbox {
  private buffer = sharedBuffer(0);

  pack({ slices, tableSlices }: TaskInput): Pick<TaskInput, 'slices' | 'tableSlices'> {
    const inMemory = [...(slices ?? []), ...(tableSlices ?? [])].filter((slice) => 'data' in slice.location);
    const size = sizeOf(inMemory);
    if (size > this.buffer.length) this.buffer = sharedBuffer(size * 2);
    readSlices(inMemory, this.buffer);
    const location = { data: this.buffer };
    let end = 0;
    const moved = (slice: Slice): Slice => {
      if (!('data' in slice.location)) return slice;
      const start = end;
      end += slice.end - slice.start;
      return { ...slice, location, start, end };
    };
    return { slices: slices?.map(moved), tableSlices: tableSlices?.map(moved) };
  }
}
