import { timeOf } from '../../data/kernel/time.js';
import { type Locale, Unreadable } from './unreadable.js';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH_NAME = `(?<name>${MONTHS.join('|')})[a-z]*\\.?`;
const ZONE = '(?: ?(?:Z|UTC|GMT)?(?:(?<sign>[-+])(?<zoneHours>\\d\\d):?(?<zoneMinutes>\\d\\d)?)?)';
const AFTER_TIME = `(?:[.,](?<fraction>\\d+))?(?:\\s?(?<half>[ap])m)?${ZONE}`;
const TIME = `(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d))?${AFTER_TIME})?`;

function dateForm(date: string, time = TIME): RegExp {
  return new RegExp(`^${date}${time}$`, 'i');
}

const UNAMBIGUOUS = [
  dateForm('(?<year>\\d{4})(?<mark>[-/.])(?<month>\\d\\d?)\\k<mark>(?<day>\\d\\d?)'),
  dateForm('(?<year>[-+]\\d{6})-(?<month>\\d\\d)-(?<day>\\d\\d)'),
  dateForm(`(?<day>\\d\\d?)[- ]${MONTH_NAME}[- ](?<year>\\d{4})`),
  dateForm(`${MONTH_NAME} (?<day>\\d\\d?),? (?<year>\\d{4})`),
];

/** As DuckDB and PostgreSQL write a time that is later, or earlier, than any other. */
export const INFINITE_TIME = /^[-+]?infinity$/i;

/** A date with its year last, whose first two numbers can be either way round. */
export const YEAR_LAST = dateForm('(?<first>\\d\\d?)(?<mark>[-/.])(?<other>\\d\\d?)\\k<mark>(?<year>\\d{4})');

const PATTERN_FIELDS: Record<string, string> = {
  YYYY: '(?<year>\\d{4})',
  YY: '(?<shortYear>\\d\\d)',
  MMM: MONTH_NAME,
  MM: '(?<month>\\d\\d?)',
  DD: '(?<day>\\d\\d?)',
  HH: '(?<hour>\\d\\d?)',
  mm: '(?<minute>\\d\\d)',
  ss: '(?<second>\\d\\d)',
};

export function isDateOrder(format: string | undefined): boolean {
  return format === 'day-first' || format === 'month-first';
}

/** Undefined unless the pattern names the year, month and day, each once. */
export function compileDatePattern(pattern: string): RegExp | undefined {
  const fields = new RegExp(`${Object.keys(PATTERN_FIELDS).join('|')}|[^\\w\\s]`, 'g');
  const initials = (pattern.match(fields) ?? []).filter((field) => field in PATTERN_FIELDS).map((field) => field[0]);
  if (new Set(initials).size < initials.length || !['Y', 'M', 'D'].every((initial) => initials.includes(initial)))
    return undefined;
  const source = pattern.replace(fields, (field) => PATTERN_FIELDS[field] ?? `\\${field}`);
  return dateForm(source, pattern.includes('HH') ? AFTER_TIME : TIME);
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
