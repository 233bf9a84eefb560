// Turns vectors into what Parquet and Avro store: a byte for each row that says whether it has a value, and an item
// of eight bytes for each value.
import {
  DECIMAL_BYTES,
  ITEM_DAYS,
  ITEM_DOUBLE,
  ITEM_MICROSECONDS,
  SEEN_FAR_TIME,
  SEEN_NOT_WHOLE,
  SEEN_NUMBER,
} from '../../layout';
import { microsecondsOf } from '../../time';
import { copy, setSpan, spanLength, spanStart } from '../bytes';

/** 64 bits of nanoseconds hold every time that is within this many milliseconds of 1970. */
const NANOSECOND_RANGE: f64 = 9.2e12;

/** Returns the `SEEN_` bits. */
export function surveyNumbers(numbers: usize, count: u32): u32 {
  let largest = f64x2.splat(-1);
  let fractions = i64x2.splat(0);
  for (let row: u32 = 0; row < count; row += 2) {
    // A last number with no partner is looked at twice. Comparisons with NaN are false, so nulls change nothing.
    const at = numbers + row * 8;
    const sizes = f64x2.abs(row + 1 < count ? v128.load(at) : v128.load64_splat(at));
    largest = f64x2.pmax(largest, sizes);
    fractions = v128.or(fractions, f64x2.lt(f64x2.floor(sizes), sizes));
  }
  const size = max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
  return (
    (size >= 0 ? SEEN_NUMBER : 0) |
    (size > F64.MAX_SAFE_INTEGER || v128.any_true(fractions) ? SEEN_NOT_WHOLE : 0) |
    (size > NANOSECOND_RANGE ? SEEN_FAR_TIME : 0)
  );
}

function microsecondTicks(time: f64): i64 {
  if (abs(time) === Infinity) return time > 0 ? I64.MAX_VALUE : -I64.MAX_VALUE;
  const whole = floor(time);
  return <i64>whole * 1000 + (whole === time ? 0 : <i64>microsecondsOf(time));
}

/** The largest counts stand for infinity. */
function dayCount(time: f64): i64 {
  return abs(time) === Infinity ? (time > 0 ? I32.MAX_VALUE : -I32.MAX_VALUE) : <i64>(time / 86_400_000);
}

/** For `ITEM_UNITS`, the numbers are units already. Returns the number of items. */
export function storeNumbers(numbers: usize, count: u32, kind: i32, present: usize, items: usize): u32 {
  let at = items;
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(numbers + row * 8);
    const isPresent = !Number.isNaN(value);
    store<u8>(present + row, isPresent);
    if (!isPresent) continue;
    if (kind === ITEM_DOUBLE) store<f64>(at, value);
    else if (kind === ITEM_MICROSECONDS) store<i64>(at, inline.always(microsecondTicks(value)));
    else store<i64>(at, kind === ITEM_DAYS ? inline.always(dayCount(value)) : <i64>value);
    at += 8;
  }
  return <u32>((at - items) / 8);
}

/** Turns items of units into the spans of wide decimals, which it writes at `to`. */
export function widenUnits(items: usize, count: u32, to: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    const units = load<i64>(items + index * 8);
    const at = to + index * DECIMAL_BYTES;
    store<i64>(at, units >> 63);
    store<i64>(at, bswap<i64>(units), 8);
    inline.always(setSpan(items, index, at, DECIMAL_BYTES));
  }
}

/** Copies the bytes to `to`, one value after another. The items are their spans. Returns the number of those. */
export function storeTexts(spans: usize, count: u32, to: usize, present: usize, items: usize): u32 {
  let at = to;
  let stored: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const start = inline.always(spanStart(spans, row));
    store<u8>(present + row, start !== 0);
    if (start === 0) continue;
    const length = inline.always(spanLength(spans, row));
    inline.always(setSpan(items, stored++, at, length));
    at = inline.always(copy(at, start, length));
  }
  return stored;
}
