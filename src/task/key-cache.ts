import { gatherVector, TextVector, type Vector } from '../batch/vector.js';
import { heap, kernel, Scratch } from '../kernel/heap.js';
import { RESULT_CURSOR } from '../kernel/layout.js';

const MIN_IMAGE_BYTES = 8;
const MAX_IMAGE_BYTES = 32;
const MIN_COLUMN_BYTES = 4;
const CODE_BYTES = 4;
/** Images grow while more than this share of a batch's values do not fit them. */
const UNFIT_SHARE = 1 / 16;
/** Fewer rows do not repay the calls. */
const MIN_ROWS = 256;
/** With more keys than this, few rows repeat one. */
const MAX_KEYS = 1 << 17;

/** Steps whose keys have outgrown a cache on this thread. Their later tasks give up sooner. */
const outgrown = new WeakSet<object>();
const MAX_KEYS_ONCE_OUTGROWN = 1 << 14;

type KernelVector = Float64Array | TextVector;

/**
 * Spares most rows the packing of their keys, and the dictionary. It gives exactly the codes that `intern` would, so
 * whether it is used never shows in a result. See `kernel/assembly/key-cache.ts`.
 */
export class KeyCache {
  private useful: boolean;
  private imageBytes = MIN_IMAGE_BYTES;
  /** Which of the columns were text when the table was filled. A derived column can change from batch to batch. */
  private textColumns = 0;
  private keyCount = 0;
  private slots = 0;
  private slotCount = 0;
  private readonly images = new Scratch();
  private readonly codes = new Scratch();
  private readonly marks = new Scratch();
  private readonly pending = new Scratch();
  private readonly misses = new Scratch();
  private readonly missSlots = new Scratch();
  private readonly missed: Scratch[];

  /** `intern` gives the codes of some rows' keys, numbering new ones in order. */
  constructor(
    private readonly step: object,
    private readonly columnCount: number,
    private readonly intern: (columns: readonly Vector[], count: number) => Int32Array,
  ) {
    this.useful = columnCount * MIN_COLUMN_BYTES <= MAX_IMAGE_BYTES;
    while (this.imageBytes < columnCount * MIN_COLUMN_BYTES) this.imageBytes *= 2;
    this.missed = Array.from({ length: columnCount }, () => new Scratch());
  }

  codesOf(columns: readonly Vector[], count: number): Int32Array {
    if (!this.useful || count < MIN_ROWS || columns.some(Array.isArray)) return this.intern(columns, count);
    this.useful = this.makeImages(columns as KernelVector[], count);
    if (!this.useful) return this.intern(columns, count);

    const { imageBytes } = this;
    const images = this.images.address;
    const codes = this.codes.i32(count);
    const pending = this.pending.reserve(count * 4);
    this.makeRoom(0);
    const left = kernel.findImages(
      images,
      count,
      imageBytes,
      this.slots,
      this.slotCount,
      codes.byteOffset,
      this.marks.reserve(count / 8),
      pending,
    );
    if (left === 0) return codes;

    if (this.keyCount + left >= (outgrown.has(this.step) ? MAX_KEYS_ONCE_OUTGROWN : MAX_KEYS)) {
      outgrown.add(this.step);
      this.useful = false;
      return this.intern(columns, count);
    }
    this.makeRoom(left);
    const misses = this.misses.reserve(left * 4);
    const missSlots = this.missSlots.reserve(left * 4);
    const missCount = kernel.listMisses(
      images,
      pending,
      left,
      imageBytes,
      this.slots,
      this.slotCount,
      codes.byteOffset,
      misses,
      missSlots,
    );
    if (missCount === 0) return codes;

    this.keyCount += heap.result(RESULT_CURSOR);
    const rows = heap.i32(misses, missCount);
    const missCodes = this.intern(
      columns.map((column, index) => gatherVector(column, rows, this.missed[index])),
      missCount,
    );
    kernel.settleMisses(missCodes.byteOffset, missSlots, missCount, imageBytes, pending, left, codes.byteOffset);
    return codes;
  }

  clear(): void {
    this.keyCount = 0;
    heap.zero(this.slots, this.slotCount * (this.imageBytes + CODE_BYTES));
  }

  /** Returns false if too many keys are too long for any image. */
  private makeImages(columns: readonly KernelVector[], count: number): boolean {
    const textColumns = columns.reduce((bits, column) => bits * 2 + Number(column instanceof TextVector), 0);
    if (textColumns !== this.textColumns) this.clear();
    this.textColumns = textColumns;
    let unfit = this.writeImages(columns, count);
    while (unfit > count * UNFIT_SHARE && this.imageBytes < MAX_IMAGE_BYTES) {
      this.imageBytes *= 2;
      [this.keyCount, this.slotCount] = [0, 0];
      unfit = this.writeImages(columns, count);
    }
    return unfit < count / 2;
  }

  /** Returns the number of values that did not fit. */
  private writeImages(columns: readonly KernelVector[], count: number): number {
    const { imageBytes, columnCount } = this;
    const width = 2 ** Math.floor(Math.log2(imageBytes / columnCount));
    const images = this.images.reserve(count * imageBytes);
    const hasGaps = width * columnCount < imageBytes || (width > 8 && this.textColumns !== 2 ** columnCount - 1);
    if (hasGaps) heap.zero(images, count * imageBytes);
    let unfit = 0;
    columns.forEach((column, index) => {
      unfit +=
        column instanceof TextVector
          ? kernel.imageTexts(column.spans.byteOffset, count, images + index * width, imageBytes, width)
          : kernel.imageNumbers(column.byteOffset, count, images + index * width, imageBytes, width);
    });
    return unfit;
  }

  private makeRoom(more: number): void {
    const wanted = (this.keyCount + more) * 2;
    if (wanted < this.slotCount) return;
    const slotCount = 2 ** Math.ceil(Math.log2(wanted + 16));
    const bytes = slotCount * (this.imageBytes + CODE_BYTES);
    const slots = heap.allocate(bytes);
    heap.zero(slots, bytes);
    kernel.moveImages(this.slots, this.slotCount, this.imageBytes, slots, slotCount);
    this.slots = slots;
    this.slotCount = slotCount;
  }
}
