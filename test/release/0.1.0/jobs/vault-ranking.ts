import { calendar, count, defineJob, distinct, min, param } from 'millrace';
import { date, failure, model, serial_number, vault_id, windowParams } from './schemas/drives.js';

const utc = calendar();

export default defineJob({
  name: 'vault-ranking',
  description: 'The vaults with the most failures in each window of days, and the drives that failed',
  example: 'data/drives.csv',
  inputs: { drives: { columns: { date, serial_number, model, failure, vault_id } } },
  params: { ...windowParams, top: param.int({ default: 10, min: 0, help: 'vaults in each window' }) },
  stages: ({ drives }, { windows, origin, top }) => {
    const firstDay = drives
      .reduceByKey([], { first: min('date') })
      .broadcast()
      .map(([{ first }]) => utc.day(first ?? 0));
    const failed = drives
      .filter((row) => row.failure === 1)
      .derive({ day: (row) => utc.day(row.date), drive: (row) => `${row.model}:${row.serial_number}` });

    const ranking = (size: string) =>
      failed
        .reduceByWindow(
          { time: 'day', size, origin: origin === 'epoch' && size !== 'all' ? 0 : firstDay },
          ['vault_id'],
          {
            failures: count(),
            drives: distinct('drive'),
          },
        )
        .topPerKey(['window_start'], { count: top, orderBy: ['-failures', 'vault_id'], rank: 'rank' })
        .derive({ window_start: (row) => utc.format(row.window_start) })
        .select('window_start', 'rank', 'vault_id', 'failures', 'drives');
    return Object.fromEntries(windows.map((size) => [size, ranking(size)]));
  },
});
