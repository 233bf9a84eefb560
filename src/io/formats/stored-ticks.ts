// Times as the 64-bit counts of a Parquet or Avro result.

import { microsecondsOf } from '../../data/kernel/time.js';
import { INFINITE_DAYS } from '../../data/time.js';
import { DAY } from '../../support/units.js';
import { INFINITE_TICKS } from '../cells/stored-time.js';
import { exactNanoseconds } from '../cells/timestamp-text.js';

/** A `timestamp` counts microseconds, and a `nanotimestamp` nanoseconds. */
export type TimeType = 'timestamp' | 'nanotimestamp';

const TICK_NANOSECONDS: Record<TimeType, bigint> = { timestamp: 1000n, nanotimestamp: 1n };

/** Undefined unless the type holds the value. A time is a number, a `Date`, or the exact text of a conversion. */
export function ticksOf(value: unknown, type: TimeType): bigint | undefined {
  const time = value instanceof Date ? value.getTime() : value;
  let ticks: bigint;
  if (typeof time === 'number' && Number.isFinite(time)) {
    ticks = BigInt(Math.floor(time)) * 1000n + BigInt(microsecondsOf(time));
    if (type === 'nanotimestamp') ticks *= 1000n;
  } else {
    if (String(time) === 'Infinity') return INFINITE_TICKS;
    if (String(time) === '-Infinity') return -INFINITE_TICKS;
    const nanoseconds = typeof time === 'string' ? exactNanoseconds(time) : undefined;
    if (nanoseconds === undefined || nanoseconds % TICK_NANOSECONDS[type] !== 0n) return undefined;
    ticks = nanoseconds / TICK_NANOSECONDS[type];
  }
  return ticks < INFINITE_TICKS && ticks > -INFINITE_TICKS ? ticks : undefined;
}

export function daysOf(date: number | Date): bigint {
  return BigInt(Math.max(-INFINITE_DAYS, Math.min(Number(date) / DAY, INFINITE_DAYS)));
}
