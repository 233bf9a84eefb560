import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { millrace, root, start } from '../../support/cli.js';
import { folder } from '../../support/scratch.js';

function project(steps, files = {}) {
  return folder({
    'job.mjs': `
      import { getHeapStatistics } from 'node:v8';
      import { count, defineJob, text } from 'millrace';
      export default defineJob({
        name: 'heavy',
        inputs: { rows: { columns: { key: text() } } },
        stages: ({ rows }) => rows.reduceByKey(['key'], { n: count() }).${steps},
      });`,
    'input.csv': 'key\na\n',
    ...files,
  });
}
const run = (cwd, flags, env = {}) =>
  millrace(`run job.mjs input.csv --workers 2 ${flags}`.split(' '), { cwd, env: { ...process.env, ...env } });

test.each([
  ['CSV', '', 'csv'],
  ['JSON Lines', '', 'jsonl'],
  ['Parquet', '', 'parquet'],
  ['a sort', ".sortBy('long')", 'csv'],
  ['a key', ".reduceByKey(['long'], { m: count() }).select('m')", 'csv'],
])('text too long for a task is refused on its way to %s', async (_, more, format) => {
  const cwd = project(`derive({ long: () => '€'.repeat(300e6) })${more}`);
  const { code, stderr } = await run(cwd, `--memory 1GB --output out --format ${format}`);
  expect(stderr).toMatch(/300,000,00\d characters of text, most of all in "long".* raise --memory/);
  expect(code).toBe(1);
});

test.each([
  ['csv', (long) => `long\n${long}\n`],
  ['jsonl', (long) => `${JSON.stringify({ long })}\n`],
])('text that just fits in a task is written as %s', async (format, expected) => {
  const cwd = project("map(() => ({ long: 'ab😀'.repeat(9e6).slice(1) }))");
  const { code, stderr } = await run(cwd, `--memory 1 --partition-size 1KiB --output out --format ${format}`);
  expect(code, stderr).toBe(0);
  // A failed `toBe` would print both.
  expect(readFileSync(join(cwd, `out/result.${format}`), 'utf8') === expected('ab😀'.repeat(9e6).slice(1))).toBe(true);
});

const HEAP_LIMIT = 'map(() => ({ limit: getHeapStatistics().heap_size_limit }))';

test("NODE_OPTIONS does not change the workers' heaps", async () => {
  const cwd = project(HEAP_LIMIT);
  const { stdout } = await run(cwd, '--memory 1GB');
  expect(Number(stdout.split('\n')[1])).toBeLessThan(5e8);
  expect(await run(cwd, '--memory 1GB', { NODE_OPTIONS: '--max-old-space-size=3000' })).toMatchObject({ stdout });
});

test("a program's --max-old-space-size holds for its own threads, and not for runJob's", async () => {
  const program = `
    import { once } from 'node:events';
    import { getHeapStatistics } from 'node:v8';
    import { Worker } from 'node:worker_threads';
    import { runJob } from ${JSON.stringify(pathToFileURL(join(root, 'dist/index.js')))};
    const { outputs } = await runJob('./job.mjs', { inputs: { rows: 'input.csv' }, workers: 2, memory: '1GB' });
    const code = "require('worker_threads').parentPort.postMessage(require('v8').getHeapStatistics().heap_size_limit)";
    const [own] = await once(new Worker(code, { eval: true }), 'message');
    console.log(JSON.stringify([outputs.result[0].limit, getHeapStatistics().heap_size_limit, own]));`;
  const cwd = project(HEAP_LIMIT, { 'program.mjs': program });
  const { stdout } = await start(process.execPath, ['--max_old_space_size=3000', 'program.mjs'], { cwd }).done;
  const [worker, ...own] = JSON.parse(stdout);
  expect(worker).toBeLessThan(5e8);
  expect(Math.min(...own)).toBeGreaterThan(3e9);
});
