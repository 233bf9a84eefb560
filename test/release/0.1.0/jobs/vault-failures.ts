import { calendar, defineJob, param, sum } from 'millrace';
import { date, failure, vault_id } from './schemas/drives.js';

const utc = calendar();

export default defineJob({
  name: 'vault-failures',
  description: 'The days on which a vault had a given number of failures',
  example: 'data/drives.csv',
  inputs: { drives: { columns: { date, failure, vault_id } } },
  params: {
    counts: param.list(param.int({ min: 0 }), { default: [2, 3, 4], help: 'the numbers of failures to report' }),
  },
  stages: ({ drives }, { counts }) =>
    (counts.includes(0) ? drives : drives.filter((row) => row.failure !== 0))
      .derive({ date: (row) => utc.day(row.date) })
      .reduceByKey(['date', 'vault_id'], { failures: sum('failure') })
      .filter((row) => counts.includes(row.failures))
      .sortBy('-failures', 'date', 'vault_id')
      .derive({ date: (row) => utc.format(row.date, 'DD-MM-YYYY') }),
});
