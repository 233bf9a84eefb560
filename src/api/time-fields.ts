// The fields that a calendar's patterns can show, under their usual spellings.

import { microsecondsOf } from '../data/kernel/time.js';
import { CYCLE, CYCLE_YEARS } from '../data/time.js';
import { yearText } from '../io/cells/timestamp-text.js';
import { DAY, MINUTE } from '../support/units.js';

/** What a zone's clock shows. One is kept and set again and again, since formatting runs for each row. */
export class Clock {
  time = 0;
  offset = 0;
  year = 0;
  /** Its UTC fields are the local ones. It is moved by whole cycles of the calendar, to stay in range. */
  readonly date = new Date(0);

  set(time: number, offset: number): void {
    const local = Math.floor(time) + offset;
    const cycles = Math.floor(local / CYCLE);
    this.date.setTime(local - cycles * CYCLE);
    this.year = this.date.getUTCFullYear() + cycles * CYCLE_YEARS;
    this.time = time;
    this.offset = offset;
  }
}

export interface Field {
  readonly unit: 'year' | 'month' | 'day' | 'weekday' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'offset';
  text(clock: Clock): string;
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const padded = (value: number, width: number): string => String(value).padStart(width, '0');

/** One letter gives the number as it is, and two give two digits. */
function numbered(letters: string, unit: Field['unit'], value: (date: Date) => number): [string, Field][] {
  return [...letters].flatMap((letter): [string, Field][] => [
    [letter, { unit, text: ({ date }) => String(value(date)) }],
    [letter + letter, { unit, text: ({ date }) => padded(value(date), 2) }],
  ]);
}

function spelt(spellings: string, unit: Field['unit'], text: Field['text']): [string, Field][] {
  return spellings.split(' ').map((spelling) => [spelling, { unit, text }]);
}

function fraction(digits: number): [string, Field][] {
  return spelt('S'.repeat(digits), 'fraction', ({ date, time }) =>
    padded((date.getUTCMilliseconds() * 1000 + microsecondsOf(time)) * 1000, 9).slice(0, digits),
  );
}

function offsetText({ offset }: Clock, separator: string): string {
  const minutes = Math.floor(Math.abs(offset) / MINUTE);
  return (offset < 0 ? '-' : '+') + padded(Math.floor(minutes / 60), 2) + separator + padded(minutes % 60, 2);
}

function dayOfYear({ date }: Clock): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / DAY) + 1;
}

export const FIELDS: ReadonlyMap<string, Field> = new Map([
  ...spelt('YYYY yyyy uuuu y', 'year', ({ year }) => yearText(year)),
  ...spelt('YY yy', 'year', ({ date }) => padded(date.getUTCFullYear() % 100, 2)),
  ...numbered('M', 'month', (date) => date.getUTCMonth() + 1),
  ...spelt('MMM', 'month', ({ date }) => MONTHS[date.getUTCMonth()].slice(0, 3)),
  ...spelt('MMMM', 'month', ({ date }) => MONTHS[date.getUTCMonth()]),
  ...numbered('Dd', 'day', (date) => date.getUTCDate()),
  ...spelt('E EE EEE ddd', 'weekday', ({ date }) => WEEKDAYS[date.getUTCDay()].slice(0, 3)),
  ...spelt('EEEE dddd', 'weekday', ({ date }) => WEEKDAYS[date.getUTCDay()]),
  ...numbered('H', 'hour', (date) => date.getUTCHours()),
  ...numbered('h', 'hour', (date) => date.getUTCHours() % 12 || 12),
  ...spelt('a A', 'half', ({ date }) => (date.getUTCHours() < 12 ? 'AM' : 'PM')),
  ...numbered('m', 'minute', (date) => date.getUTCMinutes()),
  ...numbered('s', 'second', (date) => date.getUTCSeconds()),
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap(fraction),
  ...spelt('Z XXX', 'offset', (clock) => (clock.offset === 0 ? 'Z' : offsetText(clock, ':'))),
  ...spelt('xxx', 'offset', (clock) => offsetText(clock, ':')),
  ...spelt('xx ZZ', 'offset', (clock) => offsetText(clock, '')),
  ...spelt('%j', 'day', (clock) => padded(dayOfYear(clock), 3)),
]);

/** The directives of strftime, as the spellings and the text that they stand for. */
export const DIRECTIVES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    ...{ Y: 'YYYY', y: 'YY', m: 'MM', '-m': 'M', b: 'MMM', B: 'MMMM', d: 'DD', '-d': 'D', j: '%j', a: 'EEE' },
    ...{ A: 'EEEE', H: 'HH', '-H': 'H', I: 'hh', '-I': 'h', p: 'a', M: 'mm', S: 'ss', f: 'SSSSSS', z: 'xx' },
    ...{ F: 'YYYY - MM - DD', T: 'HH : mm : ss', '%': '%' },
  }).map(([letter, spellings]) => [`%${letter}`, spellings.split(' ')]),
);
