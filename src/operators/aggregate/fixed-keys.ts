import { TextVector } from '../../data/batch/vector.js';
import { heap, kernel, Scratch } from '../../data/kernel/heap.js';

const MIN_FIXED_KEY_BYTES = 8;
const MAX_FIXED_KEY_BYTES = 32;
const MIN_COLUMN_BYTES = 4;
/** Fixed keys grow while more than this share of a batch's values do not fit them. */
const UNFIT_SHARE = 1 / 16;

export const MAX_FIXED_KEY_COLUMNS = MAX_FIXED_KEY_BYTES / MIN_COLUMN_BYTES;

export type KernelVector = Float64Array | TextVector;

/** The keys of one batch after another, each in a few bytes. See `kernel/assembly/fixed-keys.ts`. */
export class FixedKeys {
  /** The bytes of each fixed key. */
  size = MIN_FIXED_KEY_BYTES;
  /** How many values of the latest batch did not fit. */
  unfit = 0;
  /** A bit for each column that is text. A derived column can change from batch to batch. */
  private textColumns = 0;
  private readonly fixedKeys = new Scratch();

  get address(): number {
    return this.fixedKeys.address;
  }

  /** Fixed keys can be compared only with those of the same layout. */
  get layout(): number {
    return this.size * 2 ** MAX_FIXED_KEY_COLUMNS + this.textColumns;
  }

  make(columns: readonly KernelVector[], count: number): void {
    this.textColumns = columns.reduce((bits, column) => bits * 2 + Number(column instanceof TextVector), 0);
    while (this.size < columns.length * MIN_COLUMN_BYTES) this.size *= 2;
    this.write(columns, count);
    while (this.unfit > count * UNFIT_SHARE && this.size < MAX_FIXED_KEY_BYTES) {
      this.size *= 2;
      this.write(columns, count);
    }
  }

  private write(columns: readonly KernelVector[], count: number): void {
    const { size } = this;
    const width = 2 ** Math.floor(Math.log2(size / columns.length));
    const fixedKeys = this.fixedKeys.reserve(count * size);
    const allText = this.textColumns === 2 ** columns.length - 1;
    // A number fills no more than eight bytes.
    if (width * columns.length < size || (width > 8 && !allText)) heap.zero(fixedKeys, count * size);
    this.unfit = 0;
    columns.forEach((column, index) => {
      this.unfit +=
        column instanceof TextVector
          ? kernel.fixTexts(column.spans.byteOffset, count, fixedKeys + index * width, size, width)
          : kernel.fixNumbers(column.byteOffset, count, fixedKeys + index * width, size, width);
    });
  }
}
