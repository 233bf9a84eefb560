// Decodes one field of records that `indexAvroRecords` has found sound. As with CSV, these functions list the rows that
// they do not take in `misses`, and return how many there are. `nullBranch` is -1 unless the field is a union with null.

import { STORED_BOOLEAN, STORED_DAYS, STORED_DECIMAL, STORED_DOUBLE, STORED_FLOAT, STORED_TICKS } from '../../layout';
import { timeOf } from '../../time';
import { setSpan, spanLength, spanStart } from '../bytes';
import { quickUnits } from '../decimals';
import { isUtf8 } from '../utf8';
import { readVarint, skipVarint } from './varint';

const MAX_SAFE: i64 = 0x1fffff_ffffffff;
/** A decimal of up to 15 digits is exact as a double, so one division rounds it correctly. */
const DECIMAL_LIMIT: i64 = 1_000_000_000_000_000;

/** Where the value of a row starts, or 0 for null. */
function valueStart(fields: usize, row: u32, nullBranch: i32): usize {
  const at = <usize>load<u32>(fields + row * 4);
  if (nullBranch < 0 || !at) return at;
  if (load<u8>(at) < 128) return <i32>load<u8>(at) === nullBranch * 2 ? 0 : at + 1;
  return readVarint(at) === <i64>nullBranch ? 0 : skipVarint(at);
}

function readDecimal(at: usize, fixedSize: i32): f64 {
  const start = fixedSize < 0 ? skipVarint(at) : at;
  const end = start + (fixedSize < 0 ? <usize>readVarint(at) : <usize>fixedSize);
  let unscaled: i64 = start < end ? <i64>load<i8>(start) : 0;
  for (let byte = start + 1; byte < end; byte++) {
    unscaled = (unscaled << 8) | <i64>load<u8>(byte);
    if (abs(unscaled) >= DECIMAL_LIMIT) return NaN;
  }
  return <f64>unscaled;
}

function ticksToTime(ticks: i64, perMillisecond: i64): f64 {
  // The largest and smallest counts stand for infinity.
  if (ticks === i64.MAX_VALUE || ticks <= -i64.MAX_VALUE) return NaN;
  const whole = ticks / perMillisecond - <i64>(ticks % perMillisecond < 0);
  return inline.always(timeOf(<f64>whole, <f64>(ticks - whole * perMillisecond) * (1e6 / <f64>perMillisecond)));
}

/** NaN for a value that is left to JavaScript. */
function readNumber(at: usize, stored: i32, scale: f64, fixedSize: i32): f64 {
  if (stored === STORED_DOUBLE) return load<f64>(at);
  if (stored === STORED_FLOAT) return <f64>load<f32>(at);
  if (stored === STORED_BOOLEAN) return <f64>(<i32>(load<u8>(at) !== 0));
  if (stored === STORED_DECIMAL) return readDecimal(at, fixedSize) / scale;
  const number = inline.always(readVarint(at));
  if (stored === STORED_TICKS) return inline.always(ticksToTime(number, <i64>scale));
  const limit = stored === STORED_DAYS ? <i64>i32.MAX_VALUE - 1 : MAX_SAFE;
  return number > limit || number < -limit ? NaN : <f64>number * scale;
}

/**
 * Unless `limit` is 0, each number must have `quickUnits`, as a whole one does with a `power` of 1. `scale` divides
 * decimals and ticks, and multiplies other whole numbers. `fixedSize` is -1 for a decimal in bytes.
 */
export function decodeAvroNumbers(
  fields: usize,
  count: u32,
  nullBranch: i32,
  nullable: bool,
  values: usize,
  misses: usize,
  power: f64,
  limit: f64,
  stored: i32,
  scale: f64,
  fixedSize: i32,
): u32 {
  let missCount: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const at = inline.always(valueStart(fields, row, nullBranch));
    // Adding 0 rids an integer or a decimal of negative zero.
    const value = at ? inline.always(readNumber(at, stored, scale, fixedSize)) + (limit > 0 ? 0.0 : -0.0) : NaN;
    store<f64>(values + row * 8, value);
    const isRead = !Number.isNaN(limit > 0 ? inline.always(quickUnits(value, power, limit)) : value);
    if (!isRead && (at !== 0 || !nullable)) store<u32>(misses + missCount++ * 4, row);
  }
  return missCount;
}

/** Strings and bytes stay where they are. For an enum, `symbols` has the span of each symbol. */
export function decodeAvroText(
  fields: usize,
  count: u32,
  nullBranch: i32,
  nullable: bool,
  spans: usize,
  misses: usize,
  symbols: usize,
): u32 {
  let missCount: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const at = inline.always(valueStart(fields, row, nullBranch));
    let isRead = nullable;
    inline.always(setSpan(spans, row, 0, 0));
    if (at) {
      const number = <u32>inline.always(readVarint(at));
      const start = symbols ? inline.always(spanStart(symbols, number)) : inline.always(skipVarint(at));
      const length = symbols ? inline.always(spanLength(symbols, number)) : number;
      isRead = inline.always(isUtf8(start, start + length));
      if (isRead) inline.always(setSpan(spans, row, start, length));
    }
    if (!isRead) store<u32>(misses + missCount++ * 4, row);
  }
  return missCount;
}
