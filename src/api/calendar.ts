import { MAX_TIME } from '../data/time.js';
import { MillraceError } from '../support/errors.js';
import { DAY, HOUR } from '../support/units.js';
import { describeValue } from '../support/values.js';
import { Clock } from './time-fields.js';
import { parsePattern } from './time-pattern.js';
import { zoneOffsets } from './zone-offsets.js';

/** The clock and calendar of one time zone. Every `time` is a `Date`, or milliseconds since 1970-01-01 UTC. */
export interface Calendar {
  year(time: number | Date): number;
  /** The local month, from 1 for January to 12. */
  month(time: number | Date): number;
  /** The local date, as the time at which that date begins in UTC. It makes a cheap key; `calendar()` formats it. */
  day(time: number | Date): number;
  /** The local hour, from 0 to 23. */
  hour(time: number | Date): number;
  /** The local day of the week, from 1 for Monday to 7 for Sunday. */
  weekday(time: number | Date): number;
  /** Local time in a pattern such as `YYYY-MM-DD HH:mm:ss`, `d MMM yyyy` or `%Y-%m`. The default is `YYYY-MM-DD`. */
  format(time: number | Date, pattern?: string): string;
}

type Formatter = (time: number, offset: number) => string;

const DATE_UNITS = ['year', 'month', 'day', 'weekday'];
const MAX_REMEMBERED_DAYS = 100_000;

function wrongTime(method: string, value: unknown): MillraceError {
  const got = value instanceof Date ? 'an invalid Date' : describeValue(value);
  return new MillraceError(
    'job',
    `calendar().${method}() needs a Date or a time in milliseconds since 1970, but got ${got}.`,
  );
}

/** Null, NaN and the infinities pass, since arithmetic makes null or an infinite day of them. */
function checkTime(method: string, value: unknown): number {
  if (value === null) return Number.NaN;
  const time = typeof value !== 'number' && value instanceof Date ? value.getTime() : value;
  if (typeof time !== 'number' || (Math.abs(time) > MAX_TIME && Number.isFinite(time))) throw wrongTime(method, value);
  return time;
}

/** Patterns with no time of day are filled in once for each day. */
function formatter(pattern: string): Formatter {
  if (typeof pattern !== 'string')
    throw new MillraceError('job', `calendar().format() needs text as its pattern, but got ${describeValue(pattern)}.`);
  const parts = parsePattern(pattern);
  const clock = new Clock();
  const fillIn: Formatter = (time, offset) => {
    clock.set(time, offset);
    let text = '';
    for (const part of parts) text += typeof part === 'string' ? part : part.text(clock);
    return text;
  };
  if (parts.some((part) => typeof part !== 'string' && !DATE_UNITS.includes(part.unit))) return fillIn;
  const texts = new Map<number, string>();
  return (time, offset) => {
    const day = Math.floor((Math.floor(time) + offset) / DAY);
    let text = texts.get(day);
    if (text === undefined) {
      if (texts.size > MAX_REMEMBERED_DAYS) texts.clear();
      text = fillIn(time, offset);
      texts.set(day, text);
    }
    return text;
  };
}

const calendars = new Map<string, Calendar>();

function createCalendar(zone: string): Calendar {
  const offsetAt = zoneOffsets(zone);
  const formatters = new Map<string, Formatter>();
  // The fraction goes first, since adding the offset could round it up.
  const local = (time: number): number => Math.floor(time) + offsetAt(time);
  const floorModulo = (value: number, divisor: number): number => value - Math.floor(value / divisor) * divisor;
  const clock = new Clock();
  const clockAt = (time: number): Clock => {
    clock.set(time, offsetAt(time));
    return clock;
  };
  return {
    year: (time) => clockAt(checkTime('year', time)).year,
    month: (time) => clockAt(checkTime('month', time)).date.getUTCMonth() + 1,
    day: (time) => Math.floor(local(checkTime('day', time)) / DAY) * DAY,
    hour: (time) => floorModulo(Math.floor(local(checkTime('hour', time)) / HOUR), 24),
    // 1970-01-01 was a Thursday.
    weekday: (time) => floorModulo(Math.floor(local(checkTime('weekday', time)) / DAY) + 3, 7) + 1,
    format(given, pattern = 'YYYY-MM-DD') {
      let format = formatters.get(pattern);
      if (!format) {
        format = formatter(pattern);
        formatters.set(pattern, format);
      }
      // Null gives null, as in SQL. The types rule it out, but job files run without a type check.
      if (given === null) return given;
      const time = checkTime('format', given);
      if (Number.isNaN(time)) throw wrongTime('format', given);
      return Number.isFinite(time) ? format(time, offsetAt(time)) : String(time);
    },
  };
}

/** The calendar of an IANA time zone, UTC by default. The machine's own zone and locale play no part. */
export function calendar(zone = 'UTC'): Calendar {
  const known = calendars.get(zone) ?? createCalendar(zone);
  calendars.set(zone, known);
  return known;
}
