import { heap, kernel, Scratch, type Spans } from '../../data/kernel/heap.js';
import { RESULT_MISSES } from '../../data/kernel/layout.js';

/** The longest number, such as -0.0000012345678901234567, has 25 characters, and the longest time 30. */
const WIDTH = 32;

/** Spells a column of numbers or of times, in the kernel. What it returns lasts until its next call. */
export class NumberFormatter {
  private readonly digits = new Scratch();
  private readonly spans = new Scratch();
  private readonly misses = new Scratch();

  /** `spell` is for the rare values that the kernel leaves, and gives ASCII. */
  constructor(
    private readonly areTimes: boolean,
    private readonly spell: (value: number) => string,
  ) {}

  format(vector: Float64Array): Spans {
    const count = vector.length;
    const digits = this.digits.reserve(count * WIDTH);
    const spans = this.spans.spans(count);
    const misses = this.misses.reserve(count * 4);
    const format = this.areTimes ? kernel.formatTimes : kernel.formatNumbers;
    format(vector.byteOffset, count, digits, WIDTH, spans.byteOffset, misses);
    const { bytes } = heap;
    for (const row of heap.i32(misses, heap.result(RESULT_MISSES))) {
      const text = this.spell(vector[row]);
      const start = digits + row * WIDTH;
      for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
      spans[row * 2] = start;
      spans[row * 2 + 1] = text.length;
    }
    return spans;
  }
}
