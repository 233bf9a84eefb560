// Node can end a worker that fills its heap bit by bit, but one large allocation past the limit ends the process.
// Encoding makes such allocations, since V8 keeps the result of `repeat` or `+` in pieces until it is read. Its
// length is known without reading it, so text that would not fit is refused first.
import type { Batch } from '../../data/batch/batch.js';
import { largestIndex, tooLarge } from '../../operators/shared/oversize.js';
import { grouped, quoted } from '../../support/wording.js';

const BYTES_PER_CHARACTER = 2;

function textLength(values: readonly unknown[]): number {
  let length = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value === 'string') length += value.length;
  }
  return length;
}

/** Checks the `columns` of a batch that is about to be encoded. Text that is still in the kernel needs no check. */
export function checkTextFits(batch: Batch, columns: readonly string[], maxTaskBytes: number): void {
  const lengths = columns.map((name) => {
    const vector = batch.columns.get(name);
    return Array.isArray(vector) ? textLength(vector) : 0;
  });
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (total * BYTES_PER_CHARACTER <= maxTaskBytes) return;
  const longest = quoted(columns[largestIndex(lengths)]);
  const what = `One batch of rows has ${grouped(total)} characters of text, most of all in ${longest}, and needs`;
  throw tooLarge(what, maxTaskBytes, 'Make shorter values');
}
