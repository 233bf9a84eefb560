// Decodes one field of every row. These functions take only the common spellings. They list the other rows
// in `misses` and return how many there are; JavaScript then reads those cells, or says why it cannot.
import { RESULT_CURSOR } from '../layout';
import { equal, loadFirst, setResult, setSpan } from './bytes';
import { eightDigits, loadDigits, nonDigits } from './digits';
import { parseNumber } from './parse-number';
import { parseTimestamp } from './parse-timestamp';

function fieldEntry(rows: usize, row: u32, field: u32): usize {
  return load<u32>(rows + row * 4) + field * 4;
}

/**
 * Most columns of integers hold nothing but short runs of digits, which need no unpredictable branch. This goes on
 * for as long as that holds, with up to 4 digits, then 8, then 15, and returns the row reached.
 */
function decodePlainDigits(rows: usize, count: u32, field: u32, values: usize): u32 {
  let row: u32 = 0;
  for (; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    const end = load<u32>(entry, 4);
    const length = end - load<u32>(entry) - 1;
    const digits = (load<u32>(end - 4) ^ 0x30303030) & ((<u32>-1) << (32 - length * 8));
    if (length - 1 > 3 || ((digits + 0x76767676) | digits) & 0x80808080) break;
    const pairs = ((digits * (10 * 256 + 1)) >> 8) & 0x00ff00ff;
    store<f64>(values + row * 8, <f64>(<i32>((pairs * (100 * 65536 + 1)) >> 16)));
  }
  for (; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    const end = load<u32>(entry, 4);
    const length = end - load<u32>(entry) - 1;
    const digits = inline.always(loadDigits(end - 8)) & ((<u64>-1) << (64 - length * 8));
    if (length - 1 > 7 || inline.always(nonDigits(digits))) break;
    store<f64>(values + row * 8, <f64>(<i32>inline.always(eightDigits(digits))));
  }
  for (; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    const end = load<u32>(entry, 4);
    const length = end - load<u32>(entry) - 1;
    const mask = (<u64>-1) << (128 - length * 8);
    const low = inline.always(loadDigits(end - 8)) & select<u64>(<u64>-1, mask, length > 8);
    const high = inline.always(loadDigits(end - 16)) & select<u64>(mask, 0, length > 8);
    if (length - 1 > 14 || inline.always(nonDigits(low)) | inline.always(nonDigits(high))) break;
    store<f64>(
      values + row * 8,
      <f64>(<i64>(inline.always(eightDigits(high)) * 100_000_000 + inline.always(eightDigits(low)))),
    );
  }
  return row;
}

export function decodeNumbers(
  rows: usize,
  count: u32,
  field: u32,
  quote: i32,
  nullable: bool,
  values: usize,
  misses: usize,
  whole: bool,
  point: u8,
): u32 {
  let missCount: u32 = 0;
  for (let row = decodePlainDigits(rows, count, field, values); row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    let start: usize = load<u32>(entry) + 1;
    let end: usize = load<u32>(entry, 4);
    if (<i32>load<u8>(start) === quote) {
      start++;
      end--;
    }
    let value: f64 = NaN;
    let read = nullable;
    if (start < end) {
      value = inline.always(parseNumber(start, end, point, whole));
      // Adding 0 rids an integer of negative zero.
      if (whole) value += 0;
      read = whole ? value === trunc(value) && abs(value) <= f64.MAX_SAFE_INTEGER : !Number.isNaN(value);
    }
    store<f64>(values + row * 8, value);
    if (!read) store<u32>(misses + missCount++ * 4, row);
  }
  return missCount;
}

export function decodeTimestamps(
  rows: usize,
  count: u32,
  field: u32,
  quote: i32,
  nullable: bool,
  values: usize,
  misses: usize,
): u32 {
  let missCount: u32 = 0;
  let previous: usize = 0;
  let previousLength: u32 = 0;
  let value: f64 = NaN;
  for (let row: u32 = 0; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    const quoted = <u32>(<i32>load<u8>(load<u32>(entry) + 1) === quote);
    const start = load<u32>(entry) + 1 + quoted;
    const length = load<u32>(entry, 4) - quoted - start;
    // Neighbouring rows mostly share their time.
    if (length !== previousLength || !inline.always(equal(start, previous, length))) {
      value = parseTimestamp(start, start + length);
      previous = start;
      previousLength = length;
    }
    store<f64>(values + row * 8, value);
    if (Number.isNaN(value) && (length > 0 || !nullable)) store<u32>(misses + missCount++ * 4, row);
  }
  return missCount;
}

function contains(start: usize, end: usize, byte: u8): bool {
  for (let at = start; at < end; at += 16) {
    const bytes = inline.always(loadFirst(at, min<u32>(<u32>(end - at), 16)));
    if (v128.any_true(i8x16.eq(bytes, i8x16.splat(byte)))) return true;
  }
  return false;
}

/** Text stays where it was read. Only a field with doubled quotes is copied, to `unescaped`. */
export function decodeText(
  rows: usize,
  count: u32,
  field: u32,
  quote: i32,
  nullable: bool,
  spans: usize,
  misses: usize,
  unescaped: usize,
): u32 {
  let missCount: u32 = 0;
  let cursor = unescaped;
  for (let row: u32 = 0; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    let start: usize = load<u32>(entry) + 1;
    let end: usize = load<u32>(entry, 4);
    if (<i32>load<u8>(start) === quote) {
      start++;
      end--;
      if (inline.always(contains(start, end, <u8>quote))) {
        const copyStart = cursor;
        for (let at = start; at < end; at += 1 + <usize>(<i32>load<u8>(at) === quote))
          store<u8>(cursor++, load<u8>(at));
        start = copyStart;
        end = cursor;
      }
    }
    if (start >= end) {
      start = 0;
      end = 0;
      if (!nullable) store<u32>(misses + missCount++ * 4, row);
    }
    inline.always(setSpan(spans, row, start, end - start));
  }
  setResult(RESULT_CURSOR, cursor);
  return missCount;
}
