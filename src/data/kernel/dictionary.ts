import { Arena } from './arena.js';
import { heap, kernel, Scratch, type Spans, spanCount, totalLength } from './heap.js';
import { RESULT_CURSOR, SPAN_BYTES } from './layout.js';

const SLOT_BYTES = 8;
const ENTRY_HEADER_BYTES = 8;

/** Numbers distinct runs of bytes 0, 1, 2... in order of first appearance. The codes last until the next call. */
export class Dictionary {
  size = 0;
  private slots = 0;
  private slotCount = 0;
  private readonly entries = new Arena();
  private readonly entrySpans = new Scratch();
  private readonly codes = new Scratch();

  get bytes(): number {
    return this.entries.used;
  }

  intern(keys: Spans): Int32Array {
    const count = spanCount(keys);
    this.makeRoom(this.size + count);
    const codes = this.codes.i32(count);
    this.size = kernel.intern(
      keys.byteOffset,
      count,
      codes.byteOffset,
      this.slots,
      this.slotCount - 1,
      this.entrySpans.extend((this.size + count) * SPAN_BYTES, this.size * SPAN_BYTES),
      this.size,
      this.entries.reserve(totalLength(keys) + count * ENTRY_HEADER_BYTES),
    );
    this.entries.commit(heap.result(RESULT_CURSOR));
    return codes;
  }

  /** The bytes of each code. */
  keys(): Spans {
    return heap.i32(this.entrySpans.address, this.size * 2);
  }

  clear(): void {
    this.size = 0;
    this.entries.clear();
    heap.zero(this.slots, this.slotCount * SLOT_BYTES);
  }

  private makeRoom(size: number): void {
    if (size < this.slotCount / 2) return;
    const slotCount = 2 ** Math.ceil(Math.log2(size * 2 + 16));
    const slots = heap.allocate(slotCount * SLOT_BYTES);
    heap.zero(slots, slotCount * SLOT_BYTES);
    kernel.rehash(this.slots, this.slotCount, slots, slotCount - 1);
    this.slots = slots;
    this.slotCount = slotCount;
  }
}
