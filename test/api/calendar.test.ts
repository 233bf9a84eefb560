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
  ['UTC', '1970-01-01T00:00Z'],
])('%s agrees with Intl around %s', (zone, moment) => {
  const clock = new Intl.DateTimeFormat('sv-SE', { timeZone: zone, dateStyle: 'short', timeStyle: 'medium' });
  const local = calendar(zone);
  const offsets = [-1, 1, ...Array.from({ length: 200 }, (_, step) => ((step - 100) * HOUR) / 2)];
  for (const time of offsets.map((offset) => Date.parse(moment) + offset)) {
    const shown = clock.format(time);
    const day = new Date(shown.slice(0, 10));
    expect([local.format(time, 'YYYY-MM-DD HH:mm:ss'), local.format(time)]).toEqual([shown, shown.slice(0, 10)]);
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
