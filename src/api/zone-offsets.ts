import { MAX_TIME } from '../data/time.js';
import { MillraceError } from '../support/errors.js';
import { DAY, SECOND } from '../support/units.js';
import { describeValue } from '../support/values.js';
import { quoted } from '../support/wording.js';

/** A UTC day's offset, which changes from `before` to `after` at the time `change`, if at all. */
interface DayOffsets {
  before: number;
  change: number;
  after: number;
}

function offsetReader(zone: string): (time: number) => number {
  if (typeof zone !== 'string')
    throw new MillraceError('job', `calendar() needs the name of a time zone, but got ${describeValue(zone)}.`);
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
  } catch {
    throw new MillraceError('job', `${quoted(zone)} is not a time zone. Use an IANA name such as Europe/Berlin.`);
  }
  return (time) => {
    const match = /GMT([-+−])(\d+):(\d+)(?::(\d+))?$/.exec(format.format(Math.min(time, MAX_TIME)));
    if (!match) return 0;
    const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
    return (match[1] === '+' ? seconds : -seconds) * SECOND;
  };
}

/** A function from a time to the zone's offset then. It asks Intl only about days that it has not met. */
export function zoneOffsets(zone: string): (time: number) => number {
  if (zone === 'UTC') return () => 0;
  const read = offsetReader(zone);
  const days = new Map<number, DayOffsets>();

  function describeDay(day: number): DayOffsets {
    let low = day * DAY;
    let high = low + DAY;
    const before = read(low);
    const after = read(high);
    while (before !== after && high - low > SECOND) {
      const middle = low + Math.floor((high - low) / 2 / SECOND) * SECOND;
      if (read(middle) === before) low = middle;
      else high = middle;
    }
    const offsets = { before, change: high, after };
    days.set(day, offsets);
    return offsets;
  }

  let lastDay = 0;
  let last = describeDay(lastDay);
  return (time) => {
    const day = Math.floor(time / DAY);
    if (day !== lastDay) {
      if (!Number.isFinite(day)) return 0;
      last = days.get(day) ?? describeDay(day);
      lastDay = day;
    }
    return time < last.change ? last.before : last.after;
  };
}
