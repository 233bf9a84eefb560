// One key's state or rows cannot be spilled, since they must be in memory at once. When they would not fit, the
// run fails with a message that names the key, before the worker runs out of memory.
import { Unpacker } from '../../data/batch/unpacker.js';
import { valuesOf } from '../../data/batch/vector.js';
import { Dictionary } from '../../data/kernel/dictionary.js';
import { type Spans, sliceSpans } from '../../data/kernel/heap.js';
import { type Slice, sizeOf } from '../../data/shuffle/block.js';
import { loadRecords, RecordOrderer } from '../../data/shuffle/record-list.js';
import { jsonText } from '../../io/cells/cell-text.js';
import { MillraceError } from '../../support/errors.js';
import { formatSize } from '../../support/units.js';
import { excerpt } from '../../support/wording.js';

export function largestIndex(amounts: ArrayLike<number>): number {
  let largest = 0;
  for (let index = 1; index < amounts.length; index++) if (amounts[index] > amounts[largest]) largest = index;
  return largest;
}

/** Words the `keys` among the cells of one record, which are `columns`. */
export function describeKey(record: Spans, part: 'key' | 'value', columns: readonly string[], keys = columns): string {
  if (keys.length === 0) return 'its only group';
  const cells = new Unpacker(columns.length, part).unpack(record).map((vector) => valuesOf(vector)[0]);
  const named = keys
    .filter((key) => columns.includes(key))
    .map((key) => [key.replace('\0', ''), cells[columns.indexOf(key)]] as const);
  return named.length > 0 ? `the key ${excerpt(jsonText(new Map(named)))}` : 'one key';
}

export function tooLarge(what: string, limit: number, advice: string): MillraceError {
  return new MillraceError(
    'data',
    `${what} more than the ${formatSize(limit)} of memory that one task has. ${advice}, or raise --memory.`,
  );
}

/** A task is too large only because of one key, so that key is the commonest in its largest slice. */
function largestSlice(slices: readonly Slice[]): Spans {
  return loadRecords([slices[largestIndex(slices.map((slice) => sizeOf([slice])))]]);
}

export function groupTooLarge(
  slices: readonly Slice[],
  columns: readonly string[],
  keys: readonly string[],
  limit: number,
  advice: string,
): MillraceError {
  const records = largestSlice(slices);
  const starts = new RecordOrderer().groupStarts(records);
  const first = starts[largestIndex(starts.subarray(1).map((end, group) => end - starts[group]))];
  const key = describeKey(sliceSpans(records, first, first + 1), 'value', columns, keys);
  return tooLarge(`The rows of ${key} need`, limit, advice);
}

export function joinSideTooLarge(slices: readonly Slice[], keys: readonly string[], limit: number): MillraceError {
  const dictionary = new Dictionary();
  const codes = dictionary.intern(largestSlice(slices));
  const counts = new Int32Array(dictionary.size);
  for (const code of codes) counts[code]++;
  const commonest = largestIndex(counts);
  const key = describeKey(sliceSpans(dictionary.keys(), commonest, commonest + 1), 'key', keys);
  return tooLarge(`The rows to be joined on ${key} need`, limit, 'Reduce that side first');
}
