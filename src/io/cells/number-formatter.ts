import { isTime, type TypeName } from '../../data/column-types.js';
import { decimalOf } from '../../data/decimals.js';
import { heap, kernel, Scratch, type Spans } from '../../data/kernel/heap.js';
import { RESULT_MISSES } from '../../data/kernel/layout.js';

/** The longest number, such as -0.0000012345678901234567, has 25 characters, and the longest time 30. */
const WIDTH = 32;
/** A decimal has up to 38 digits, with a sign, a zero and a point. */
const DECIMAL_WIDTH = 48;

/** Spells a column of numbers or of times, in the kernel. What it returns lasts until its next call. */
export class NumberFormatter {
  private readonly digits = new Scratch();
  private readonly spans = new Scratch();
  private readonly misses = new Scratch();

  /** `spell` is for the rare values that the kernel leaves, and gives ASCII. */
  constructor(
    private readonly type: TypeName | undefined,
    private readonly spell: (value: number) => string,
  ) {}

  format(vector: Float64Array): Spans {
    const count = vector.length;
    const decimal = decimalOf(this.type);
    const width = decimal ? DECIMAL_WIDTH : WIDTH;
    const digits = this.digits.reserve(count * width);
    const spans = this.spans.spans(count);
    const misses = this.misses.reserve(count * 4);
    const column = [vector.byteOffset, count, digits, width, spans.byteOffset, misses];
    if (decimal) kernel.formatDecimals(...column, decimal.scale);
    else if (isTime(this.type)) kernel.formatTimes(...column, this.type === 'date');
    else kernel.formatNumbers(...column);
    const { bytes } = heap;
    for (const row of heap.i32(misses, heap.result(RESULT_MISSES))) {
      const text = this.spell(vector[row]);
      const start = digits + row * width;
      for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
      spans[row * 2] = start;
      spans[row * 2 + 1] = text.length;
    }
    return spans;
  }
}
