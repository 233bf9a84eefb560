import { calendar, defineJob, param } from 'millrace';
import { date, failure, parseVaults, recentFailures, vault_id } from './schemas/drives.js';

const utc = calendar();

export default defineJob({
  name: 'recent-failures',
  description: "For each day, each vault's failures over the days before it",
  example: 'data/drives.csv',
  inputs: { drives: { columns: { date, failure, vault_id } } },
  params: {
    days: param.int({ default: 30, min: 1, help: 'how many days to look back' }),
    vaults: param.parsed(parseVaults, { default: 'all', help: 'the ids and ranges of the vaults to keep' }),
  },
  stages: ({ drives }, { days, vaults }) =>
    recentFailures(
      drives.filter((row) => vaults(row.vault_id)),
      days,
    )
      .sortBy('date', 'vault_id')
      .derive({ date: (row) => utc.format(row.date) }),
});
