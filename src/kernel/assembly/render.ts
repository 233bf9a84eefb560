// Writes results as CSV.
import { COLUMN_BYTES, RESULT_MISSES } from '../layout';
import { CR, copy, LF, loadFirst, setResult, setSpan } from './bytes';
import { MINUS, POINT, powerOfTen, ZERO } from './digits';

const COMMA: u8 = 44;
const QUOTE: u8 = 34;

/** The eight digits of a number below 10^8, first digit in the lowest byte: split in fours, then pairs, then ones. */
function spreadDigits(number: u64): u64 {
  const upper = (number * 109951163) >> 40;
  const fours = upper | ((number - upper * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f_0000007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f_000f000f;
  return tens | ((pairs - tens * 10) << 8);
}

/** Writes a whole number below 10^15 at `at`, with a point before its last `decimals` digits and no needless zeros. */
function writeDecimal(at: usize, whole: f64, decimals: u32, negative: bool, spans: usize, row: u32): void {
  const upper = floor(whole / 1e8);
  const high = inline.always(spreadDigits(<u64>(<i64>upper)));
  const low = inline.always(spreadDigits(<u64>(<i64>(whole - upper * 1e8))));
  const digits = i64x2.replace_lane(i64x2.splat(high), 1, low);
  const nonZero = <u32>i8x16.bitmask(i8x16.ne(digits, i8x16.splat(0)));
  const point = at + 16 - decimals;
  v128.store(at, i8x16.add(digits, i8x16.splat(<u8>ZERO)));
  v128.store(point + 1, v128.load(point));
  store<u8>(point, POINT);
  const start = min(at + ctz(nonZero), point - 1);
  const lastDigit = at + 32 - clz(nonZero);
  store<u8>(start - 1, MINUS);
  inline.always(
    setSpan(spans, row, start - <usize>negative, (lastDigit > point ? lastDigit + 1 : point) - start + <usize>negative),
  );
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
    if ((decimals > 0 && size < 1e-6) || scaled >= 1e15 || scaled / powerOfTen(decimals) !== size) {
      store<u32>(misses + missCount++ * 4, row);
      continue;
    }
    inline.always(writeDecimal(to + row * width + 1, scaled, decimals, value < 0, spans, row));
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
