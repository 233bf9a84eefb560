// Times are doubles of milliseconds, and files count them in ticks. Neither way between the two rounds up.
import { DAY } from '../support/units.js';
import { timeOf } from './kernel/time.js';

/** How far from 1970 a `Date` reaches. */
export const MAX_TIME = 8.64e15;

/** After 400 years the calendar repeats, with its days of the week. */
export const CYCLE_YEARS = 400;
export const CYCLE = 146_097 * DAY;

/** Files count days in 32 bits. DuckDB and PostgreSQL store infinity as the largest count. */
export const INFINITE_DAYS = 2 ** 31 - 1;

/** The midnight, in UTC, at which a time's day begins. */
export function startOfDay(time: number): number {
  return Math.floor(Math.floor(time) / DAY) * DAY + 0;
}

/** Whether a `date()` holds the time. */
export function isDate(time: number): boolean {
  return Math.abs(time) < INFINITE_DAYS * DAY ? startOfDay(time) === time : Math.abs(time) === Infinity;
}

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
