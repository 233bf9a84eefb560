// Spells times as `io/cells/timestamp-text.ts` does.
import { RESULT_MISSES } from '../layout';
import { microsecondsOf } from '../time';
import { setResult, setSpan } from './bytes';
import { asInt32, spreadDigits } from './digits';

const DAY: f64 = 86_400_000;
/** The starts of the years 1 and 10000. */
const FIRST_TIME: f64 = -62_135_596_800_000;
const END_TIME: f64 = 253_402_300_800_000;
const UPPER_Z: u8 = 90;
/** ":00.000Z" */
const END_OF_MIDNIGHT: u64 = 0x5a303030_2e30303a;

/** A day since 1970 as the number YYYYMMDD. Years are counted from March, which puts the leap day last. */
function dateOf(days: i32): u32 {
  const quarters = <u32>(days + 719_468) * 4 + 3;
  const century = quarters / 146_097;
  const inCentury = (quarters - century * 146_097) | 3;
  const year = inCentury / 1461;
  const inYear = (inCentury - year * 1461) >> 2;
  const month = (inYear * 5 + 461) / 153;
  const day = inYear - (month * 153 - 457) / 5 + 1;
  // Months 13 and 14 are January and February of the next year.
  return (century * 100 + year) * 10_000 + month * 100 + day + <u32>(month > 12) * (10_000 - 1200);
}

/** Returns the length. Each word is digits laid over its pattern: "0000-00-", "00T00:00", and ":00." before six more. */
function writeTime(at: usize, time: f64, asDate: bool): u32 {
  const whole = floor(time);
  const days = floor(whole / DAY);
  const date = inline.always(spreadDigits(inline.always(dateOf(inline.always(asInt32(days))))));
  store<u64>(at, 0x2d30302d_30303030 | (date & 0xffffffff) | ((date << 8) & 0xffff00_00000000));
  const dayAndMidnight = 0x30303a30_30543030 | (date >> 48);
  if (time === days * DAY) {
    store<u64>(at, dayAndMidnight, 8);
    store<u64>(at, END_OF_MIDNIGHT, 16);
    return asDate ? 10 : 24;
  }
  const inDay = <u32>inline.always(asInt32(whole - days * DAY));
  const seconds = inDay / 1000;
  const minutes = seconds / 60;
  const clock = inline.always(spreadDigits((minutes / 60) * 10_000 + (minutes % 60) * 100 + (seconds % 60)));
  const microseconds = whole === time ? 0 : <u32>microsecondsOf(time);
  const fraction = inline.always(spreadDigits((inDay - seconds * 1000) * 1000 + microseconds));
  const hourAndMinute = ((clock << 8) & 0xff_ff000000) | ((clock << 16) & 0xffff0000_00000000);
  store<u64>(at, dayAndMidnight | hourAndMinute, 8);
  store<u32>(at, 0x2e30303a | ((<u32>(clock >> 48)) << 8), 16);
  store<u64>(at, 0x3030_30303030 | (fraction >> 16), 20);
  const end: u32 = microseconds === 0 ? 23 : 26;
  store<u8>(at + end, UPPER_Z);
  return end + 1;
}

/** Like `formatNumbers`. Times outside the years 1 to 9999 are the misses. `asDates` leaves out midnights. */
export function formatTimes(
  values: usize,
  count: u32,
  to: usize,
  width: u32,
  spans: usize,
  misses: usize,
  asDates: bool,
): void {
  let missCount: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const time = load<f64>(values + row * 8);
    if (time >= FIRST_TIME && time < END_TIME) {
      inline.always(setSpan(spans, row, to + row * width, inline.always(writeTime(to + row * width, time, asDates))));
    } else {
      inline.always(setSpan(spans, row, 0, 0));
      if (!Number.isNaN(time)) store<u32>(misses + missCount++ * 4, row);
    }
  }
  setResult(RESULT_MISSES, missCount);
}
