// Sort keys for the values that the kernel does not know. See `kernel/assembly/sort-keys.ts` for those it does:
// numbers and text must get the same bytes here, since a column can be of either form in different batches.

import { MillraceError } from '../../support/errors.js';
import { describeValue, isNull } from '../../support/values.js';
import { RANK_NUMBER, RANK_OTHER, RANK_TEXT } from '../kernel/layout.js';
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

export function writeSortKey(writer: CellWriter, value: unknown): void {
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
    for (const item of value) writeSortKey(writer, item);
    writer.byte(Rank.listEnd);
  } else {
    throw new MillraceError(
      'job',
      `Rows cannot be ordered by ${describeValue(value)}. Derive a number or text from it.`,
    );
  }
}
