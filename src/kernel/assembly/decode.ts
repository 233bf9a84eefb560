// Decodes one field of every row. These functions take only the common spellings. They list the other rows
// in `misses` and return how many there are; JavaScript then reads those cells, or says why it cannot.
import { RESULT_CURSOR } from '../layout';
import { equal, loadFirst, setResult, setSpan } from './bytes';
import { ZERO } from './digits';
import { parseNumber } from './parse-number';
import { parseTimestamp } from './parse-timestamp';

function fieldEntry(rows: usize, row: u32, field: u32): usize {
  return load<u32>(rows + row * 4) + field * 4;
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
  for (let row: u32 = 0; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    let start: usize = load<u32>(entry) + 1;
    let end: usize = load<u32>(entry, 4);
    const first = <i32>load<u8>(start);
    if (end - start === 1 && <u32>first - ZERO < 10) {
      store<f64>(values + row * 8, <f64>(first - <i32>ZERO));
      continue;
    }
    if (first === quote) {
      start++;
      end--;
    }
    let value: f64 = NaN;
    let read = nullable;
    if (start < end) {
      value = inline.always(parseNumber(start, end, point));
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
