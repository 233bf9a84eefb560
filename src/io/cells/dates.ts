import { timeOf } from '../../data/kernel/time.js';
import { type Locale, Unreadable } from './unreadable.js';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH_NAME = `(?<name>${MONTHS.join('|')})[a-z]*\\.?`;
const OFFSET = '(?:(?<sign>[-+])(?<zoneHours>\\d\\d):?(?<zoneMinutes>\\d\\d)?)?';
const FRACTION = '(?:[.,](?<fraction>\\d+))?';
const HALF = '(?:\\s?(?<half>[ap])m)?';
const ZONE = `(?: ?(?:Z|UTC|GMT)?${OFFSET})`;
const CLOCK = '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d))?';
const TIME = `(?:(?:T|,? +)${CLOCK}${FRACTION}${HALF}${ZONE})?`;

function dateForm(date: string, time = TIME): RegExp {
  return new RegExp(`^${date}${time}$`, 'i');
}

const UNAMBIGUOUS = [
  dateForm('(?<year>\\d{4})(?<mark>[-/.])(?<month>\\d\\d?)\\k<mark>(?<day>\\d\\d?)'),
  dateForm('(?<year>[-+]\\d{6})-(?<month>\\d\\d)-(?<day>\\d\\d)'),
  dateForm(`(?<day>\\d\\d?)[- ]${MONTH_NAME}[- ](?<year>\\d{4})`),
  dateForm(`${MONTH_NAME} (?<day>\\d\\d?),? (?<year>\\d{4})`),
  // As web servers write it: 10/Oct/2000:13:55:36 -0700
  dateForm(`(?<day>\\d\\d?)/${MONTH_NAME}/(?<year>\\d{4})`, `(?:[: ]${CLOCK}${FRACTION}${ZONE})?`),
];

/** As DuckDB and PostgreSQL write a time that is later, or earlier, than any other. */
export const INFINITE_TIME = /^[-+]?infinity$/i;

/** A date with its year last, whose first two numbers can be either way round. */
export const YEAR_LAST = dateForm('(?<first>\\d\\d?)(?<mark>[-/.])(?<other>\\d\\d?)\\k<mark>(?<year>\\d{4})');

/** Each field of a pattern, with its spellings: the longest first, and then as in Java and in strftime. */
const PATTERN_FIELDS: [unit: string, spellings: string, source: string][] = [
  ['year', 'YYYY yyyy %Y', '(?<year>\\d{4})'],
  ['year', 'YY yy %y', '(?<shortYear>\\d\\d)'],
  ['month', 'MMMM MMM %b %B', MONTH_NAME],
  ['month', 'MM %m', '(?<month>\\d\\d?)'],
  ['weekday', 'EEEE EEE ddd %a %A', '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*'],
  ['day', 'DD dd %d', '(?<day>\\d\\d?)'],
  ['hour', 'HH %H', '(?<hour>\\d\\d?)'],
  ['minute', 'mm %M', '(?<minute>\\d\\d)'],
  ['second', 'ss %S', '(?<second>\\d\\d)'],
  ['fraction', 'SSSSSSSSS SSSSSS SSS %f', '(?<fraction>\\d+)'],
  ['zone', 'ZZ Z XXX %z', `(?:Z|UTC|GMT|(?=[-+]))${OFFSET}`],
];

export function isDateOrder(format: string | undefined): boolean {
  return format === 'day-first' || format === 'month-first';
}

/** Undefined unless the pattern names the year, month and day, and no field twice. */
export function compileDatePattern(pattern: string): RegExp | undefined {
  const spellings = PATTERN_FIELDS.flatMap(([, each]) => each.split(' '));
  const units: string[] = [];
  const source = pattern.replace(new RegExp(`${spellings.join('|')}| +|[^\\w\\s]`, 'g'), (found) => {
    const [unit, , field] = PATTERN_FIELDS.find(([, each]) => each.split(' ').includes(found)) ?? [];
    if (unit) units.push(unit);
    // Some logs pad a day with a space.
    return field ?? (found[0] === ' ' ? ' +' : `\\${found}`);
  });
  const has = (unit: string): boolean => units.includes(unit);
  if (new Set(units).size < units.length || !['year', 'month', 'day'].every(has)) return undefined;
  // What a pattern leaves out at its end is still read.
  const rest = `${has('fraction') ? '' : FRACTION}${HALF}${has('zone') ? '' : ZONE}`;
  if (has('hour')) return dateForm(source, rest);
  return ['minute', 'second', 'fraction'].some(has) ? undefined : dateForm(source, `(?:(?:T|,? +)${CLOCK}${rest})?`);
}

const NO_SUCH_DATE = new Unreadable('which is not a date or time that exists');

function toTime(parts: Record<string, string | undefined>): number | Unreadable {
  const number = (name: string): number => Number(parts[name] ?? 0);
  // Two-digit years follow POSIX: 69 to 99 are of the 1900s.
  const year = parts.shortYear ? number('shortYear') + (number('shortYear') < 69 ? 2000 : 1900) : number('year');
  const month = parts.name ? MONTHS.indexOf(parts.name.toLowerCase()) : number('month') - 1;
  const hour = parts.half ? (number('hour') % 12) + (parts.half.toLowerCase() === 'p' ? 12 : 0) : number('hour');
  const date = new Date(0);
  date.setUTCFullYear(year, month, number('day'));
  if (date.getUTCMonth() !== month || date.getUTCDate() !== number('day')) return NO_SUCH_DATE;
  if (number('hour') > (parts.half ? 12 : 23) || number('minute') > 59 || number('second') > 59) return NO_SUCH_DATE;
  if (number('zoneHours') > 23 || number('zoneMinutes') > 59) return NO_SUCH_DATE;

  const offset = (number('zoneHours') * 60 + number('zoneMinutes')) * (parts.sign === '-' ? -1 : 1);
  const nanoseconds = Number((parts.fraction ?? '').slice(0, 9).padEnd(9, '0'));
  const seconds = (hour * 60 + number('minute') - offset) * 60 + number('second');
  return timeOf(date.getTime() + seconds * 1000 + Math.floor(nanoseconds / 1e6), nanoseconds % 1e6);
}

export function dateParser({ dateFormat }: Locale): (text: string) => number | Unreadable {
  const pattern = dateFormat === undefined || isDateOrder(dateFormat) ? undefined : compileDatePattern(dateFormat);
  const forms = pattern ? [pattern, ...UNAMBIGUOUS] : UNAMBIGUOUS;
  return (text) => {
    for (const form of forms) {
      const parts = form.exec(text)?.groups;
      if (parts) return toTime(parts);
    }
    const parts = pattern ? undefined : YEAR_LAST.exec(text)?.groups;
    if (!parts) {
      if (INFINITE_TIME.test(text)) return text[0] === '-' ? -Infinity : Infinity;
      if (pattern) return new Unreadable(`which does not fit the date format ${dateFormat}`);
      return new Unreadable('which is not a date in a known form. Describe it with --date-format, as in DD/MM/YY');
    }
    const { first, other } = parts;
    if (!dateFormat && Number(first) !== Number(other)) {
      return new Unreadable(
        'which is not written like the dates before it. Pass --date-format day-first or month-first',
      );
    }
    const time = toTime(
      dateFormat === 'day-first' ? { ...parts, day: first, month: other } : { ...parts, day: other, month: first },
    );
    return time instanceof Unreadable && dateFormat
      ? new Unreadable(`${time.reason}, if dates are ${dateFormat} (see --date-format)`)
      : time;
  };
}
