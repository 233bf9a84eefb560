import { TextVector } from '../batch/vector.js';
import { heap, kernel, Scratch } from '../kernel/heap.js';

const MIN_IMAGE_BYTES = 8;
const MAX_IMAGE_BYTES = 32;
const MIN_COLUMN_BYTES = 4;
/** Images grow while more than this share of a batch's values do not fit them. */
const UNFIT_SHARE = 1 / 16;

export const MAX_IMAGE_COLUMNS = MAX_IMAGE_BYTES / MIN_COLUMN_BYTES;

export type KernelVector = Float64Array | TextVector;

/** The keys of one batch after another, each in a few bytes. See `kernel/assembly/key-images.ts`. */
export class KeyImages {
  /** The bytes of each image. */
  size = MIN_IMAGE_BYTES;
  /** How many values of the latest batch did not fit. */
  unfit = 0;
  /** A bit for each column that is text. A derived column can change from batch to batch. */
  private textColumns = 0;
  private readonly images = new Scratch();

  get address(): number {
    return this.images.address;
  }

  /** Images can be compared only with those of the same layout. */
  get layout(): number {
    return this.size * 2 ** MAX_IMAGE_COLUMNS + this.textColumns;
  }

  make(columns: readonly KernelVector[], count: number): void {
    this.textColumns = columns.reduce((bits, column) => bits * 2 + Number(column instanceof TextVector), 0);
    while (this.size < columns.length * MIN_COLUMN_BYTES) this.size *= 2;
    this.write(columns, count);
    while (this.unfit > count * UNFIT_SHARE && this.size < MAX_IMAGE_BYTES) {
      this.size *= 2;
      this.write(columns, count);
    }
  }

  private write(columns: readonly KernelVector[], count: number): void {
    const { size } = this;
    const width = 2 ** Math.floor(Math.log2(size / columns.length));
    const images = this.images.reserve(count * size);
    const allText = this.textColumns === 2 ** columns.length - 1;
    // A number fills no more than eight bytes.
    if (width * columns.length < size || (width > 8 && !allText)) heap.zero(images, count * size);
    this.unfit = 0;
    columns.forEach((column, index) => {
      this.unfit +=
        column instanceof TextVector
          ? kernel.imageTexts(column.spans.byteOffset, count, images + index * width, size, width)
          : kernel.imageNumbers(column.byteOffset, count, images + index * width, size, width);
    });
  }
}
