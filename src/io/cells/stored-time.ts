// The dates and times of Parquet and Avro, with every digit that the file has.
import { MICROSECOND_RANGE } from '../../data/kernel/time.js';
import { INFINITE_DAYS, MAX_TIME, ticksToTime } from '../../data/time.js';
import { DAY } from '../../support/units.js';
import { isRecord } from '../../support/values.js';
import { exactText } from './timestamp-text.js';

/** DuckDB and PostgreSQL store infinity as the largest number of a type. */
export const INFINITE_TICKS = 2n ** 63n - 1n;

/** It is a `Date` so that messages can show it. Only what this class declares is exact. */
export class StoredTime extends Date {
  constructor(
    readonly time: number,
    private readonly ticks: number | bigint,
    private readonly perMillisecond: number,
  ) {
    super(Math.floor(time));
  }

  override getTime(): number {
    return this.time;
  }

  override toISOString(): string {
    if (!Number.isFinite(this.time)) return String(this.time);
    return exactText(BigInt(this.ticks) * BigInt(1e6 / this.perMillisecond));
  }

  /** As a `text()` column has it. */
  text(): string {
    return this.toISOString();
  }

  /** Whether results would show `time` with all its digits. */
  fitsNumber(): boolean {
    const { time, ticks, perMillisecond } = this;
    if (!(Math.abs(time) <= MAX_TIME)) return !Number.isFinite(time);
    const isNear = Math.abs(time) < MICROSECOND_RANGE;
    if (isNear && perMillisecond <= 1000) return true;
    return BigInt(ticks) % BigInt(isNear ? perMillisecond / 1000 : perMillisecond) === 0n;
  }
}

class StoredDay extends StoredTime {
  override text(): string {
    return this.toISOString().split('T')[0];
  }
}

export function daysToTime(days: number): number {
  return Math.abs(days) >= INFINITE_DAYS ? days * Infinity : days * DAY;
}

export function dayValue(days: number): StoredTime {
  const time = daysToTime(days);
  return new StoredDay(time, Math.abs(time) > MAX_TIME ? BigInt(days) * BigInt(DAY) : time, 1);
}

export function momentValue(ticks: number | bigint, perMillisecond: number): StoredTime {
  // An INT96 can hold more than these, and is then finite.
  const isInfinite = ticks === INFINITE_TICKS || ticks === -INFINITE_TICKS || ticks === ~INFINITE_TICKS;
  const time = isInfinite ? Number(ticks) * Infinity : ticksToTime(ticks, perMillisecond);
  return new StoredTime(time, ticks, perMillisecond);
}

/** A time of day is text, such as `13:05:00.000`. */
export function clockValue(ticks: number | bigint, perMillisecond: number): string {
  if (Number(ticks) === DAY * perMillisecond) return '24:00:00.000';
  return momentValue(ticks, perMillisecond).toISOString().slice(11, -1);
}

/** Puts exact text in place of each stored time, at any depth. It changes the value that it is given. */
export function withTimesAsText(value: unknown): unknown {
  if (value instanceof StoredTime) return value.toISOString();
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) value[index] = withTimesAsText(value[index]);
  } else if (isRecord(value)) {
    for (const key of Object.keys(value)) if (typeof value[key] === 'object') value[key] = withTimesAsText(value[key]);
  }
  return value;
}
