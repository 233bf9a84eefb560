import { timeOf } from '../time';
import { appendDigits, leadingDigits, loadDigits, MINUS, PLUS, POINT, powerOfTen, ZERO } from './digits';

const COLON: u8 = 58;
const SPACE: u8 = 32;
const UPPER_T: u8 = 84;
const UPPER_Z: u8 = 90;
const NOT_DIGITS = 1_000_000;

function twoDigits(at: usize): i32 {
  const tens = <u32>load<u8>(at) - ZERO;
  const ones = <u32>load<u8>(at, 1) - ZERO;
  return tens < 10 && ones < 10 ? <i32>(tens * 10 + ones) : NOT_DIGITS;
}

function daysInMonth(year: i32, month: i32): i32 {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Counts years from March, which puts the leap day last. */
function daysSinceEpoch(year: i32, month: i32, day: i32): i32 {
  const years = month < 3 ? year - 1 : year;
  const months = month < 3 ? month + 9 : month - 3;
  return years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 719469;
}

/** Months that have been seen: [the eight bytes `YYYY-MM-`][the days before it since 1970, i32][its days, u32]. */
const MONTHS = memory.data(256 * 16, 16);

/** Sums 120, 12, 10 and 1 times some digits in the top byte, so that months within ten years have different places. */
function placeOfMonth(text: u64): usize {
  return MONTHS + <usize>(((text & 0x000f0100_0f010000) * 0x0000780c_000a0100) >> 56) * 16;
}

/** One that is not valid gets no days. */
function learnMonth(start: usize, place: usize): void {
  const year = twoDigits(start) * 100 + twoDigits(start + 2);
  const month = twoDigits(start + 5);
  const hasDashes = load<u8>(start, 4) === MINUS && load<u8>(start, 7) === MINUS;
  const isValid = hasDashes && year >= 1 && year <= 9999 && month >= 1 && month <= 12;
  store<u64>(place, load<u64>(start));
  store<i32>(place, daysSinceEpoch(year, month, 0), 8);
  store<u32>(place, isValid ? daysInMonth(year, month) : 0, 12);
}

/** The ten bytes `YYYY-MM-DD` as days since 1970, or NaN. */
export function parseDay(start: usize): f64 {
  const place = inline.always(placeOfMonth(load<u64>(start)));
  if (load<u64>(place) !== load<u64>(start)) learnMonth(start, place);
  const day = inline.always(twoDigits(start + 8));
  return <u32>(day - 1) < load<u32>(place, 12) ? <f64>(load<i32>(place, 8) + day) : NaN;
}

/** `YYYY-MM-DD`, then optionally `THH:MM:SS`, a fraction, and `Z` or `+HH:MM`. Other forms give NaN. */
export function parseTimestamp(start: usize, end: usize): f64 {
  if (end - start < 10) return NaN;
  let seconds = inline.always(parseDay(start)) * 86400;
  if (Number.isNaN(seconds)) return NaN;
  if (end - start === 10) return seconds * 1000;

  const joint = load<u8>(start, 10);
  if (end - start < 19 || (joint !== UPPER_T && joint !== SPACE)) return NaN;
  if (load<u8>(start, 13) !== COLON || load<u8>(start, 16) !== COLON) return NaN;
  const hour = twoDigits(start + 11);
  const minute = twoDigits(start + 14);
  const second = twoDigits(start + 17);
  if (hour > 23 || minute > 59 || second > 59) return NaN;
  seconds += hour * 3600 + minute * 60 + second;

  let at = start + 19;
  let nanoseconds: u32 = 0;
  if (at < end && load<u8>(at) === POINT) {
    const word = loadDigits(at + 1);
    const run = leadingDigits(word);
    if (run === 0) return NaN;
    nanoseconds = <u32>appendDigits(0, word, run) * <u32>powerOfTen(9 - run);
    at += run + 1;
  }
  const zone = load<u8>(at);
  if (end - at === 6 && (zone === PLUS || zone === MINUS) && load<u8>(at, 3) === COLON) {
    const hours = twoDigits(at + 1);
    const minutes = twoDigits(at + 4);
    if (hours > 23 || minutes > 59) return NaN;
    seconds -= (hours * 3600 + minutes * 60) * (zone === MINUS ? -1 : 1);
  } else if (at !== end && !(end - at === 1 && zone === UPPER_Z)) {
    return NaN;
  }
  return inline.always(timeOf(seconds * 1000 + <f64>(nanoseconds / 1_000_000), <f64>(nanoseconds % 1_000_000)));
}
