// Times as ISO 8601 in UTC. They have milliseconds, and microseconds or nanoseconds only where there are some.

import { microsecondsOf } from '../../data/kernel/time.js';
import { CYCLE, CYCLE_YEARS, floorDivide, isDate, MAX_TIME } from '../../data/time.js';

const NANOSECONDS_PER_MILLISECOND = 1_000_000n;
const CYCLE_NANOSECONDS = BigInt(CYCLE) * NANOSECONDS_PER_MILLISECOND;
const EXACT_TEXT = /^([-+]?\d+)(-.{18})(\d*)Z$/;

function isoText(milliseconds: number, nanoseconds: number): string {
  const iso = new Date(milliseconds).toISOString();
  if (nanoseconds === 0) return iso;
  return `${iso.slice(0, -1)}${String(nanoseconds).padStart(6, '0').replace(/000$/, '')}Z`;
}

export function timestampText(time: number): string {
  return Math.abs(time) <= MAX_TIME ? isoText(Math.floor(time), microsecondsOf(time) * 1000) : String(time);
}

/** A time that is no date keeps its time of day. */
export function dateText(time: number): string {
  if (!isDate(time) || !Number.isFinite(time)) return timestampText(time);
  return exactText(BigInt(time) * NANOSECONDS_PER_MILLISECOND).split('T')[0];
}

export function yearText(year: number): string {
  if (year >= 0 && year <= 9999) return String(year).padStart(4, '0');
  return (year < 0 ? '-' : '+') + String(Math.abs(year)).padStart(6, '0');
}

/** Every digit of a count of nanoseconds since 1970, even in years that a `Date` does not reach. */
export function exactText(nanoseconds: bigint): string {
  const cycles = floorDivide(nanoseconds, CYCLE_NANOSECONDS);
  const rest = nanoseconds - cycles * CYCLE_NANOSECONDS;
  const iso = isoText(Number(rest / NANOSECONDS_PER_MILLISECOND), Number(rest % NANOSECONDS_PER_MILLISECOND));
  return cycles === 0n ? iso : yearText(Number(iso.slice(0, 4)) + Number(cycles) * CYCLE_YEARS) + iso.slice(4);
}

/** The inverse of `exactText`. Other text gives undefined. */
export function exactNanoseconds(text: string): bigint | undefined {
  const [, year, rest, digits] = EXACT_TEXT.exec(text) ?? [];
  const cycles = Math.floor(Number(year) / CYCLE_YEARS) - 5;
  const milliseconds = Date.parse(`${Number(year) - cycles * CYCLE_YEARS}${rest}Z`);
  if (Number.isNaN(milliseconds)) return undefined;
  const withinCycle = BigInt(milliseconds) * NANOSECONDS_PER_MILLISECOND + BigInt(digits.padEnd(6, '0'));
  return BigInt(cycles) * CYCLE_NANOSECONDS + withinCycle;
}
