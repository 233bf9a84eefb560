import { deepStrictEqual, match, ok, strictEqual } from 'node:assert';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.js';

const JOB = `import { count, defineJob, text } from 'millrace';
export default defineJob({
  name: 'cities',
  inputs: { rows: { columns: { city: text() } } },
  stages: ({ rows }) => rows.reduceByKey(['city'], { count: count() }).sortBy('city'),
});`;

const PROGRAM = `import { runJob } from 'millrace';
import imported from './job.mjs';
for (const job of [imported, './cities.ts']) {
  const { outputs, stats } = await runJob(job, { inputs: { rows: 'cities.csv' }, workers: 2 });
  console.log(stats.workers, outputs.result.length);
}`;

/** Does what a new user would, in a project that has nothing but Millrace. */
export function useInstalled(project: string, root: string): void {
  const millrace = (...args: string[]): string => run(project, 'node_modules/.bin/millrace', ...args);
  const tsc = (...args: string[]): string =>
    run(project, join(root, 'node_modules/.bin/tsc'), '--strict', '--target', 'es2022', '--outDir', 'out', ...args);

  millrace('generate', 'drives', '--rows', '1000', '--output', 'drives.csv');
  millrace('convert', 'drives.csv', '--output', 'drives.parquet');
  const ranking = run(root, 'dist/cli.js', 'run', 'failure-ranking', 'data/drives.csv');
  for (const file of ['drives.csv', 'drives.parquet']) strictEqual(millrace('run', 'failure-ranking', file), ranking);

  const suggested = (listing: string): string[] => listing.match(/(?<=try: +millrace ).*/g) ?? [];
  const inCheckout = suggested(run(root, 'dist/cli.js', 'list'));
  ok(inCheckout.length > 0);
  deepStrictEqual(
    suggested(millrace('list')).map((words) => run(project, 'sh', '-c', `node_modules/.bin/millrace ${words}`)),
    inCheckout.map((words) => run(root, 'sh', '-c', `dist/cli.js ${words}`)),
  );

  writeFileSync(join(project, 'cities.csv'), 'id,city\n1,Oslo\n2,Rome\n3,Rome\n');
  millrace('new', 'cities', '--from', 'cities.csv');
  strictEqual(millrace('run', 'cities.ts', 'cities.csv'), 'city,count\nRome,2\nOslo,1\n');
  match(millrace('test', 'cities.test.ts'), /pass 1/);
  strictEqual(millrace('query', 'cities.csv', "rows.reduceByKey([], { total: sum('id') })"), 'total\n6\n');

  writeFileSync(join(project, 'job.mjs'), JOB);
  writeFileSync(join(project, 'program.mjs'), PROGRAM);
  strictEqual(run(project, process.execPath, 'program.mjs'), '2 2\n2 2\n');

  copyFileSync(join(root, 'examples/sessions.ts'), join(project, 'sessions.ts'));
  tsc('--module', 'nodenext', '--lib', 'es2022', '--declaration', 'cities.ts', 'sessions.ts');
  tsc('--module', 'preserve', '--types', 'node', '--typeRoots', join(root, 'node_modules/@types'), 'cities.test.ts');
}
