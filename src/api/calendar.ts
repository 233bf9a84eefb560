import { DAY, HOUR } from '../support/units.js';
import { zoneOffsets } from './zone-offsets.js';

/** The clock and calendar of one time zone. Every `time` is in milliseconds since 1970-01-01 UTC. */
export interface Calendar {
  /** The local date, as the time at which that date begins in UTC. It makes a cheap key; `calendar()` formats it. */
  day(time: number): number;
  /** The local hour, from 0 to 23. */
  hour(time: number): number;
  /** The local day of the week, from 1 for Monday to 7 for Sunday. */
  weekday(time: number): number;
  /** Fills in `YYYY`, `MM`, `DD`, `HH`, `mm` and `ss` with local time. The default pattern is `YYYY-MM-DD`. */
  format(time: number, pattern?: string): string;
}

const FIELDS = /YYYY|MM|DD|HH|mm|ss/g;
const MAX_REMEMBERED_DAYS = 100_000;

function fillIn(pattern: string, local: number): string {
  const iso = new Date(local).toISOString();
  const [year, month, day, hour, minute, second] = iso.split(/(?<=\d)[-T:.]/);
  const fields: Record<string, string> = { YYYY: year, MM: month, DD: day, HH: hour, mm: minute, ss: second };
  return pattern.replace(FIELDS, (field) => fields[field]);
}

/** Patterns with no time of day are filled in once for each day. */
function formatter(pattern: string): (local: number) => string {
  if (/HH|mm|ss/.test(pattern)) return (local) => fillIn(pattern, local);
  const texts = new Map<number, string>();
  return (local) => {
    const day = Math.floor(local / DAY);
    let text = texts.get(day);
    if (text === undefined) {
      if (texts.size > MAX_REMEMBERED_DAYS) texts.clear();
      text = fillIn(pattern, day * DAY);
      texts.set(day, text);
    }
    return text;
  };
}

const calendars = new Map<string, Calendar>();

function createCalendar(zone: string): Calendar {
  const offsetAt = zoneOffsets(zone);
  const formatters = new Map<string, (local: number) => string>();
  const local = (time: number): number => time + offsetAt(time);
  const floorModulo = (value: number, divisor: number): number => value - Math.floor(value / divisor) * divisor;
  return {
    day: (time) => Math.floor(local(time) / DAY) * DAY,
    hour: (time) => floorModulo(Math.floor(local(time) / HOUR), 24),
    // 1970-01-01 was a Thursday.
    weekday: (time) => floorModulo(Math.floor(local(time) / DAY) + 3, 7) + 1,
    format(time, pattern = 'YYYY-MM-DD') {
      let format = formatters.get(pattern);
      if (!format) {
        format = formatter(pattern);
        formatters.set(pattern, format);
      }
      return format(local(time));
    },
  };
}

/** The calendar of an IANA time zone, UTC by default. The machine's own zone and locale play no part. */
export function calendar(zone = 'UTC'): Calendar {
  const known = calendars.get(zone) ?? createCalendar(zone);
  calendars.set(zone, known);
  return known;
}
