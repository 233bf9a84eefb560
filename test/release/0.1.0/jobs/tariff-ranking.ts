import { calendar, defineJob, max, mean, min, param } from 'millrace';
import { house_id, household_id, plug_id, property, timestamp, value, WORK, workParams } from './schemas/plugs.js';

const utc = calendar();
const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const PLUG = ['house_id', 'household_id', 'plug_id'] as const;

function parseDay(date: string): number {
  const day = Date.parse(`${date}T00:00Z`);
  if (Number.isNaN(day) || utc.format(day) !== date) throw new Error('expected dates such as 2013-10-03');
  return day;
}

export default defineJob({
  name: 'tariff-ranking',
  description: 'Plugs and months, by how much more they use in high-rate hours than in low-rate ones',
  example: 'data/plugs.csv',
  inputs: { readings: { header: false, columns: { timestamp, value, property, plug_id, household_id, house_id } } },
  params: {
    ...workParams,
    'high-days': param.list(param.choice(WEEKDAYS), {
      default: WEEKDAYS.slice(0, 5),
      help: 'the days that have a high rate',
    }),
    holidays: param.list(param.parsed(parseDay), { default: [], help: 'dates with no high rate' }),
  },
  stages: ({ readings }, { zone, zeros, 'high-days': highDays, holidays }) => {
    const isHigh = (day: number, hour: number): boolean =>
      hour >= 6 && hour < 18 && highDays.includes(WEEKDAYS[utc.weekday(day) - 1]) && !holidays.includes(day);

    return readings
      .filter((row) => row.property === WORK && (zeros === 'keep' || row.value !== 0))
      .derive({ day: (row) => zone.day(row.timestamp), hour: (row) => zone.hour(row.timestamp) })
      .reduceByKey([...PLUG, 'day', 'hour'], { first: min('value'), last: max('value') })
      .derive({
        high: (row) => (isHigh(row.day, row.hour) ? row.last - row.first : null),
        low: (row) => (isHigh(row.day, row.hour) ? null : row.last - row.first),
      })
      .reduceByKey([...PLUG, 'day'], { high: mean('high'), low: mean('low') })
      .derive({ month: (row) => utc.format(row.day, 'YYYY-MM') })
      .reduceByKey([...PLUG, 'month'], { high: mean('high'), low: mean('low') })
      .derive({ score: (row) => (row.high ?? 0) - (row.low ?? 0) })
      .sortBy('-score', ...PLUG, 'month')
      .select(...PLUG, 'month', 'score');
  },
});
