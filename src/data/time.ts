// Times are doubles of milliseconds, and files count them in ticks. Neither way between the two rounds up.
import { DAY } from '../support/units.js';
import { MICROSECOND_RANGE, timeOf } from './kernel/time.js';

/** How far from 1970 a `Date` reaches. */
export const MAX_TIME = 8.64e15;

/** After 400 years the calendar repeats, with its days of the week. */
export const CYCLE_YEARS = 400;
export const CYCLE = 146_097 * DAY;

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

export function ticksToTime(ticks: number | bigint, perMillisecond: number): number {
  const nanosecondsEach = 1e6 / perMillisecond;
  if (typeof ticks === 'number') {
    const whole = Math.floor(ticks / perMillisecond);
    return timeOf(whole, (ticks - whole * perMillisecond) * nanosecondsEach);
  }
  const unit = BigInt(perMillisecond);
  const whole = floorDivide(ticks, unit);
  return timeOf(Number(whole), Number(ticks - whole * unit) * nanosecondsEach);
}

/** A time's microseconds past its whole millisecond, from 0 to 999. */
export function microsecondsOf(time: number): number {
  const whole = Math.floor(time);
  const fraction = (time - whole) * 1000;
  // Many microseconds share such a double. The first is no later than the one that was read, and reads back the same.
  if (Math.abs(whole) >= MICROSECOND_RANGE) return Math.ceil(fraction);
  const nearest = Math.round(fraction);
  return (whole * 1000 + nearest) / 1000 > time ? nearest - 1 : nearest;
}
