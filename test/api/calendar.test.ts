import { expect, test } from 'vitest';
import { calendar } from '../../src/index.js';

const HOUR = 3_600_000;

test.each([
  ['Europe/Berlin', '2013-03-31T01:00Z'],
  ['Europe/Berlin', '2013-10-27T01:00Z'],
  ['America/St_Johns', '2021-11-07T04:30Z'],
  ['Australia/Lord_Howe', '2022-04-02T15:00Z'],
  ['America/Sao_Paulo', '2017-10-15T03:00Z'],
  ['Pacific/Apia', '2011-12-30T10:00Z'],
  ['Asia/Kathmandu', '1985-12-31T18:30Z'],
  ['Africa/Monrovia', '1972-01-07T00:44:30Z'],
  ['Africa/Casablanca', '2010-05-02T00:00Z'],
  ['Asia/Kolkata', '1969-12-31T18:30Z'],
  ['Asia/Tokyo', '2024-01-01T00:00Z'],
  ['UTC', '1970-01-01T00:00Z'],
])('%s agrees with Intl around %s', (zone, moment) => {
  const clock = new Intl.DateTimeFormat('sv-SE', { timeZone: zone, dateStyle: 'short', timeStyle: 'medium' });
  const local = calendar(zone);
  const offsets = [-1, 1, ...Array.from({ length: 200 }, (_, step) => ((step - 100) * HOUR) / 2)];
  for (const time of offsets.map((offset) => Date.parse(moment) + offset)) {
    const shown = clock.format(time);
    const day = new Date(shown.slice(0, 10));
    expect([local.format(time, 'YYYY-MM-DD HH:mm:ss'), local.format(time)]).toEqual([shown, shown.slice(0, 10)]);
    expect([local.year(time), local.month(time)]).toEqual([day.getUTCFullYear(), day.getUTCMonth() + 1]);
    expect([local.day(time), local.hour(time), local.weekday(time)]).toEqual([
      day.getTime(),
      Number(shown.slice(11, 13)),
      day.getUTCDay() || 7,
    ]);
  }
});

test('an unknown zone is refused', () => {
  expect(() => calendar('Europe/Atlantis')).toThrow('"Europe/Atlantis" is not a time zone');
});

const MOMENT = Date.UTC(2024, 2, 5, 14, 7, 9, 123) + 0.456;

test.each([
  ['yyyy-MM-dd', '2024-03-05'],
  ['yyyyMMddHHmmssSSS', '20240305140709123'],
  ["yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", '2024-03-05T14:07:09.123456Z'],
  ['yyyy-MM-dd HH:mm Z', '2024-03-05 14:07 +0000'],
  ['M/d/yy h:mm a', '3/5/24 2:07 PM'],
  ['ha', '2PM'],
  ["EEE, d MMM ''yy 'at' hh 'o''clock'", "Tue, 5 Mar '24 at 02 o'clock"],
  ["'summer' yyyy", 'summer 2024'],
  ['dddd, MMMM D, YYYY', 'Tuesday, March 5, 2024'],
  ['ddMMMyyyy', '05Mar2024'],
  ['%Y-%m-%dT%H:%M:%S.%f%z', '2024-03-05T14:07:09.123456+0000'],
  ['%a %-d %B, day %j, %I%p, 100%%', 'Tue 5 March, day 065, 02PM, 100%'],
  ['%F %T', '2024-03-05 14:07:09'],
])('the pattern %s', (pattern, text) => {
  expect(calendar().format(MOMENT, pattern)).toBe(text);
});

test.each([
  ...['YYYY-MM-DDTHH:mm:ssZ', 'YYYYMMDDTHHmmssZ', 'YYYY-MM-DDTHH:mm:ss.000Z', 'Week of YYYY-MM-DD', 'YYYY年MM月DD日'],
  ...['year=YYYY/month=MM/day=DD', 'y=YYYY/m=MM/d=DD/h=HH', 'HHhmm', 'HHh mmm sss', 'HH h mm', 'HH:mm UTC', 'HH:mmUTC'],
  ...[
    "'YYYY-MM-DD'",
    "DATE 'YYYY-MM-DD'",
    "HH o'clock",
    '[YYYY-MM-DD]',
    'logsYYYYMMDD',
    'YYYY-Q1',
    'vYYYY.MM',
    'qYYYY',
  ],
  ...['a day in YYYY', 'all added on DD.MM. at HH', 'YYYY-MM-01', 'DD%MM', 'YYYYMMDD.csv', 'YYYYMMDDHH', 'YYYYyMMm'],
])('text in %s stays', (pattern) => {
  const values = { YYYY: '2024', MM: '03', DD: '05', HH: '14', mm: '07', ss: '09' };
  expect(calendar().format(MOMENT, pattern)).toBe(pattern.replace(/YYYY|MM|DD|HH|mm|ss/g, (field) => values[field]));
});

test.each([
  ['YYYY-ww', 'ww'],
  ['yyyyww', 'ww'],
  ['YYYY-Q', 'Q'],
  ['HH:mm z', 'z'],
  ['yyy-MM', 'yyy'],
  ['YYYY-DDD', 'DDD'],
  ['MMMM Do', 'Do'],
  ['HH:MM:SS', 'SS'],
  ['%Y-%U', '%U'],
])('%s is refused', (pattern, letters) => {
  expect(() => calendar().format(MOMENT, pattern)).toThrow(`does not know "${letters}" in the pattern "${pattern}"`);
});

test('local time is never marked as UTC', () => {
  expect(calendar('America/St_Johns').format(MOMENT, 'DDTHH:mmZ')).toBe('05T10:37-03:30');
});

test('the last instant of a day stays in it', () => {
  expect(calendar().format(-0.001, 'YYYY-MM-DD HH:mm:ss.SSSSSS')).toBe('1969-12-31 23:59:59.999999');
  expect(calendar('Asia/Tokyo').hour(-1e-12)).toBe(8);
});

test.each(['UTC', 'Asia/Tokyo'])('%s takes a Date, and times at the ends of the range', (zone) => {
  const { day, hour, weekday, format } = calendar(zone);
  for (const method of [day, hour, weekday, format]) expect(method(new Date(MOMENT))).toBe(method(MOMENT));
  expect([format(8.64e15), format(-8.64e15), format(-Infinity)]).toEqual([
    '+275760-09-13',
    '-271821-04-20',
    '-Infinity',
  ]);
  expect([day(Infinity), hour(Infinity), day(Number.NaN)]).toEqual([Infinity, Number.NaN, Number.NaN]);
});

test('a null time gives null, not a day in 1970', () => {
  const { day, hour, weekday, format } = calendar('Asia/Tokyo');
  expect([day(null), hour(null), weekday(null), format(null)]).toEqual([Number.NaN, Number.NaN, Number.NaN, null]);
});

test.each([
  [() => calendar().hour('2024-03-05'), /hour\(\) needs .* the text "2024-03-05"/],
  [() => calendar('Asia/Tokyo').weekday(1e18), /weekday\(\) needs .* the number 1000000000000000000/],
  [() => calendar().format(1n), /format\(\) needs .* the bigint 1/],
  [() => calendar().format(new Date('x')), /an invalid Date/],
  [() => calendar().format(0, 5), /text as its pattern, but got the number 5/],
  [() => calendar(null), /name of a time zone, but got null/],
])('wrong argument %#', (call, message) => {
  expect(call).toThrow(expect.objectContaining({ name: 'MillraceError', message: expect.stringMatching(message) }));
});
