// Writes results as CSV.
import { COLUMN_BYTES, RESULT_MISSES } from '../layout';
import { CR, copy, LF, loadFirst, setResult, setSpan } from './bytes';
import { MINUS, POINT, powerOfTen, ZERO } from './digits';

const COMMA: u8 = 44;
const QUOTE: u8 = 34;

/** Writes `digits` so that it ends at `end`, with `decimals` of them after a point. Returns the start. */
function writeDecimal(end: usize, digits: u64, decimals: i32): usize {
  let at = end;
  let rest = digits;
  let written = 0;
  do {
    if (written === decimals && written > 0) store<u8>(--at, POINT);
    const tenth = rest / 10;
    store<u8>(--at, ZERO + <u32>(rest - tenth * 10));
    rest = tenth;
    written++;
  } while (rest > 0 || written <= decimals);
  return at;
}

/**
 * Spells numbers of up to 15 digits: if such a decimal reads back as the number, it is the shortest that does.
 * The rest are listed in `misses`. Each row has `width` bytes at `to`.
 */
export function formatNumbers(values: usize, count: u32, to: usize, width: u32, spans: usize, misses: usize): void {
  let missCount: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(values + row * 8);
    const size = abs(value);
    inline.always(setSpan(spans, row, 0, 0));
    if (Number.isNaN(value)) continue;

    let decimals = 0;
    let scaled = size;
    if (size !== trunc(size)) {
      decimals = 15;
      while (decimals > 0 && size >= powerOfTen(15 - decimals)) decimals--;
      scaled = nearest(size * powerOfTen(decimals));
    }
    if (size >= 1e15 || (decimals > 0 && size < 1e-6) || scaled / powerOfTen(decimals) !== size) {
      store<u32>(misses + missCount++ * 4, row);
      continue;
    }
    let digits = <u64>(<i64>scaled);
    for (; decimals >= 4 && digits % 10000 === 0; decimals -= 4) digits /= 10000;
    for (; decimals > 0 && digits % 10 === 0; decimals--) digits /= 10;
    const end = to + (row + 1) * width;
    let start = inline.always(writeDecimal(end, digits, decimals));
    if (value < 0) store<u8>(--start, MINUS);
    inline.always(setSpan(spans, row, start, end - start));
  }
  setResult(RESULT_MISSES, missCount);
}

function needsQuotes(start: usize, length: u32): bool {
  for (let done: u32 = 0; done < length; done += 16) {
    const bytes = inline.always(loadFirst(start + done, min<u32>(length - done, 16)));
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(COMMA)), i8x16.eq(bytes, i8x16.splat(QUOTE)));
    const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(LF)), i8x16.eq(bytes, i8x16.splat(CR)));
    if (v128.any_true(v128.or(marks, lineEnds))) return true;
  }
  return false;
}

function writeQuoted(to: usize, start: usize, length: u32): usize {
  let at = to;
  store<u8>(at++, QUOTE);
  for (let from = start; from < start + length; from++) {
    if (load<u8>(from) === QUOTE) store<u8>(at++, QUOTE);
    store<u8>(at++, load<u8>(from));
  }
  store<u8>(at, QUOTE);
  return at + 1;
}

/** Joins columns of text into lines at `to`. Returns the end. */
export function joinCsv(columns: usize, columnCount: u32, count: u32, to: usize): usize {
  let at = to;
  for (let row: u32 = 0; row < count; row++) {
    const lineStart = at;
    for (let column: u32 = 0; column < columnCount; column++) {
      const span = load<u32>(columns + column * COLUMN_BYTES, 4) + row * 8;
      const start = load<u32>(span);
      const length = load<u32>(span, 4);
      if (inline.always(needsQuotes(start, length))) at = writeQuoted(at, start, length);
      else at = inline.always(copy(at, start, length));
      store<u8>(at++, COMMA);
    }
    // A row of nothing but nulls would read back as a blank line, so its last cell is written as "".
    if (at - lineStart === columnCount) at = writeQuoted(max(at - 1, lineStart), 0, 0) + 1;
    store<u8>(at - 1, LF);
  }
  return at;
}
