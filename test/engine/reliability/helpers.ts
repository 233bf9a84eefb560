import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cliPath, start } from '../../support/cli.js';
import { contents, folder } from '../../support/scratch.js';

export const ROWS = 2000;
export const TOTAL = (ROWS * (ROWS - 1)) / 2;
const INPUT = `id,key\n${Array.from({ length: ROWS }, (_, id) => `${id},k${id % 7}\n`).join('')}`;

/** A job that sums `id`, and runs `fault` at one row in the middle. `first()` is true once in the whole run. */
function jobWith(fault) {
  return `
    import { appendFileSync, existsSync, truncateSync, writeFileSync } from 'node:fs';
    import { counter, defineJob, int, sum, text } from 'millrace';
    const seen = counter('seen');
    const first = () => !existsSync('struck') && (writeFileSync('struck', ''), true);
    export default defineJob({
      name: 'faulty',
      inputs: { rows: { columns: { id: int(), key: text() } } },
      stages: ({ rows }) => {
        const counted = rows.filter((row) => {
          seen.add();
          if (row.id === 1000) { appendFileSync('visits', '.'); ${fault} }
          return true;
        });
        return { total: counted.reduceByKey([], { sum: sum('id') }), rows: counted.sortBy('-id') };
      },
    });`;
}

/** A folder with a job, its input, and the results of an earlier run. */
export function scene(fault = '', files = {}) {
  const earlier = { 'total.csv': 'earlier total', 'rows.csv': 'earlier rows' };
  const cwd = folder({
    'job.mjs': jobWith(fault),
    'input.csv': INPUT,
    'out/total.csv': earlier['total.csv'],
    'out/rows.csv': earlier['rows.csv'],
    'temp/other': '',
    ...files,
  });
  const usual = 'run job.mjs input.csv --output out --temp-dir temp --workers 2 --partition-size 2KiB --memory 1';
  const args = (flags = '') => [cliPath, ...`${usual} ${flags}`.trim().split(' ')];
  return {
    cwd,
    earlier,
    args,
    start: (flags = '') => start(process.execPath, args(flags), { cwd }),
    run: (flags = '') => start(process.execPath, args(flags), { cwd }).done,
    results: () => contents(join(cwd, 'out')),
    temporary: () => readdirSync(join(cwd, 'temp')).filter((name) => name !== 'other'),
    async struck() {
      while (!existsSync(join(cwd, 'visits'))) await sleep(10);
    },
  };
}
