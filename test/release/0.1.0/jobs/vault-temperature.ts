import { calendar, count, counter, defineJob, mean, min, param, stddev } from 'millrace';
import { date, parseVaults, smart, vault_id, windowParams } from './schemas/drives.js';

const utc = calendar();
const imputed = counter('temperatures filled in');

/** Gives each empty reading the mean of the last 10 real ones before it, if there are any. */
function fillGaps<Reading extends { celsius: number | null }>(readings: Reading[]): Reading[] {
  const recent: number[] = [];
  for (const reading of readings) {
    if (reading.celsius !== null) {
      if (recent.push(reading.celsius) > 10) recent.shift();
    } else if (recent.length > 0) {
      reading.celsius = recent.reduce((total, celsius) => total + celsius) / recent.length;
      imputed.add();
    }
  }
  return readings;
}

export default defineJob({
  name: 'vault-temperature',
  description: 'The mean and deviation of drive temperatures, by vault and window of days',
  example: 'data/drives.csv',
  inputs: { drives: { columns: { date, vault_id, s194_temperature_celsius: smart('s194_temperature_celsius') } } },
  params: {
    ...windowParams,
    vaults: param.parsed(parseVaults, { default: '1000-1020', help: 'the ids and ranges of the vaults to keep' }),
    stddev: param.choice(['sample', 'population'], { default: 'sample', help: 'divide by n - 1, or by n' }),
    missing: param.choice(['skip', 'moving-average'], {
      default: 'skip',
      help: 'what to do with an empty temperature',
    }),
  },
  stages: ({ drives }, params) => {
    const firstDay = drives
      .reduceByKey([], { first: min('date') })
      .broadcast()
      .map(([{ first }]) => utc.day(first ?? 0));
    const measured = drives
      .filter((row) => params.vaults(row.vault_id))
      .map((row) => ({ day: utc.day(row.date), vault_id: row.vault_id, celsius: row.s194_temperature_celsius }));
    const readings = (params.missing === 'skip' ? measured : measured.mapGroups(['vault_id'], fillGaps)).dropNulls(
      'celsius',
    );

    const summary = (size: string) =>
      readings
        .reduceByWindow(
          { time: 'day', size, origin: params.origin === 'epoch' && size !== 'all' ? 0 : firstDay },
          ['vault_id'],
          {
            count: count(),
            mean: mean('celsius'),
            stddev: stddev('celsius', { population: params.stddev === 'population' }),
          },
        )
        .sortBy('window_start', 'vault_id')
        .derive({ window_start: (row) => utc.format(row.window_start) });
    return Object.fromEntries(params.windows.map((size) => [size, summary(size)]));
  },
});
