// Sort keys for the values that the kernel does not know. See `kernel/assembly/sort-keys.ts` for those it does:
// numbers and text must get the same bytes here, since a column can be of either form in different batches.

import { MillraceError } from '../../support/errors.js';
import { describeValue, isNull } from '../../support/values.js';
import { RANK_NUMBER, RANK_OTHER, RANK_TEXT } from '../kernel/layout.js';
import { deeper } from '../plain-data.js';
import type { CellWriter } from './cell-writer.js';

const Rank = { listEnd: 1, boolean: RANK_OTHER, bigint: RANK_OTHER + 1, list: RANK_OTHER + 2, null: RANK_OTHER + 3 };
const word = Buffer.alloc(8);

function writeNumber(writer: CellWriter, value: number): void {
  word.writeDoubleBE(value === 0 ? 0 : value);
  if (value < 0) for (let index = 0; index < 8; index++) word[index] ^= 0xff;
  else word[0] ^= 0x80;
  writer.bytes(word);
}

function writeText(writer: CellWriter, value: string): void {
  const start = writer.length;
  writer.text(value);
  const bytes = writer.written();
  for (let at = start; at < bytes.length; at++) bytes[at] += (bytes[at] | 1) === 0xef ? 9 : 1;
  writer.byte(0);
}

/** The signed number of digits, then the digits, inverted when negative. */
function writeBigint(writer: CellWriter, value: bigint): void {
  const digits = Buffer.from((value < 0n ? -value : value).toString());
  writeNumber(writer, value < 0n ? -digits.length : digits.length);
  writer.bytes(value < 0n ? digits.map((digit) => 0xff - digit) : digits);
}

export function writeSortKey(writer: CellWriter, value: unknown, depth = 0): void {
  if (isNull(value)) {
    writer.byte(Rank.null);
  } else if (typeof value === 'string') {
    writer.byte(RANK_TEXT);
    writeText(writer, value);
  } else if (typeof value === 'number' || value instanceof Date) {
    writer.byte(RANK_NUMBER);
    writeNumber(writer, Number(value));
  } else if (typeof value === 'boolean') {
    writer.byte(Rank.boolean);
    writer.byte(Number(value));
  } else if (typeof value === 'bigint') {
    writer.byte(Rank.bigint);
    writeBigint(writer, value);
  } else if (Array.isArray(value)) {
    writer.byte(Rank.list);
    for (const item of value) writeSortKey(writer, item, deeper(depth));
    writer.byte(Rank.listEnd);
  } else {
    throw unorderable(value);
  }
}

function unorderable(value: unknown): MillraceError {
  return new MillraceError(
    'job',
    `Rows cannot be ordered by ${describeValue(value)}. Derive a number or text from it.`,
  );
}

function rankOf(value: unknown): number {
  if (typeof value === 'string') return RANK_TEXT;
  if (isNull(value)) return Rank.null;
  if (typeof value === 'number' || value instanceof Date) return RANK_NUMBER;
  if (typeof value === 'boolean' || typeof value === 'bigint') return Rank[typeof value as 'boolean' | 'bigint'];
  if (Array.isArray(value)) return Rank.list;
  throw unorderable(value);
}

/** Refuses what `writeSortKey` would, even where there is nothing to compare it with. */
export function checkOrderable(value: unknown, depth = 0): void {
  if (rankOf(value) === Rank.list) for (const item of value as unknown[]) checkOrderable(item, deeper(depth));
}

/** The order of the values' sort keys. */
export function compareValues(a: unknown, b: unknown): number {
  const rank = rankOf(a);
  const lead = rank - rankOf(b);
  if (lead !== 0 || rank === Rank.null) return lead;
  if (rank !== Rank.list) return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
  const [first, second] = [a, b] as unknown[][];
  for (let index = 0; index < first.length && index < second.length; index++) {
    const order = compareValues(first[index], second[index]);
    if (order !== 0) return order;
  }
  return first.length - second.length;
}
