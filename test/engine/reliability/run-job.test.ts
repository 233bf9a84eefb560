// runJob from a program of its own, which must end by itself once its runs have.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root, start } from '../../support/cli.js';
import { ROWS, scene, TOTAL } from './helpers.js';

async function runProgram(fault, body) {
  const program = `
    import { existsSync, readdirSync } from 'node:fs';
    import { MillraceError, runJob } from ${JSON.stringify(pathToFileURL(join(root, 'dist/index.js')))};
    const options = { inputs: { rows: 'input.csv' }, workers: 2, partitionSize: 2000, memory: 1, tempDir: 'temp', taskTimeout: '10m' };
    const report = await (async () => { ${body} })();
    const threads = process.report.getReport().workers.length;
    console.log(JSON.stringify({ report, threads, temporary: readdirSync('temp') }));`;
  const place = scene(fault, { 'program.mjs': program });
  const { code, stdout, stderr } = await start(process.execPath, ['program.mjs'], { cwd: place.cwd }).done;
  expect([code, stderr]).toEqual([0, '']);
  const { report, ...left } = JSON.parse(stdout);
  expect(left).toEqual({ threads: 0, temporary: ['other'] });
  return { report, place };
}

test('runs at the same time each get their own results and counters', async () => {
  const { report } = await runProgram(
    '',
    `const runs = [undefined, 10, 100].map((limit) => runJob('./job.mjs', { ...options, limit }));
     return (await Promise.all(runs)).map(({ outputs, stats }) => [outputs.total[0].sum, stats.counters.seen]);`,
  );
  expect(report).toEqual([
    [TOTAL, ROWS],
    [45, 10],
    [4950, 100],
  ]);
});

test('a signal ends a run that hangs, and no other', async () => {
  const { report, place } = await runProgram(
    'if (first()) for (;;);',
    `const stopper = new AbortController();
     const hanging = runJob('./job.mjs', { ...options, output: 'out', signal: stopper.signal }).catch((reason) => reason);
     while (!existsSync('struck')) await new Promise((resolve) => setTimeout(resolve, 10));
     const other = runJob('./job.mjs', options);
     stopper.abort('enough');
     return [await hanging, (await other).outputs.total];`,
  );
  expect(report).toEqual(['enough', [{ sum: TOTAL }]]);
  expect(place.results()).toEqual(place.earlier);
});

test('a signal ends a run at any moment of its start', async () => {
  const { report, place } = await runProgram(
    'for (;;);',
    `const stopAfter = (time) => runJob('./job.mjs', { ...options, output: 'new', signal: time < 0 ? AbortSignal.abort() : AbortSignal.timeout(time) });
     const names = [];
     for (const time of [-1, 0, 5, 20, 50, 100]) names.push(await stopAfter(time).catch((reason) => reason.name));
     return names;`,
  );
  expect(report).toEqual(['AbortError', ...Array(5).fill('TimeoutError')]);
  expect(readdirSync(join(place.cwd, 'temp'))).toEqual(['other']);
  expect(readdirSync(place.cwd)).not.toContain('new');
});

test('a failure rejects with a MillraceError', async () => {
  const { report } = await runProgram(
    'throw new Error("no good");',
    "return runJob('./job.mjs', options).catch((error) => [error instanceof MillraceError, error.kind]);",
  );
  expect(report).toEqual([true, 'job']);
});

test('a signal ends a run whose pipe never delivers, and its files are gone by then', async () => {
  const program = `
    import { readdirSync } from 'node:fs';
    import { runJob } from ${JSON.stringify(pathToFileURL(join(root, 'dist/index.js')))};
    const stopper = new AbortController();
    const options = { inputs: { rows: '-' }, workers: 1, partitionSize: 2000, tempDir: 'temp', output: 'new' };
    const reason = await runJob('./job.mjs', { ...options, signal: stopper.signal, onProgress: () => stopper.abort('enough') }).catch((reason) => reason);
    console.log(JSON.stringify([reason, readdirSync('temp'), readdirSync('.').includes('new')]));
    process.exit();`;
  const { cwd } = scene('', { 'program.mjs': program });
  const { child, done } = start(process.execPath, ['program.mjs'], { cwd, input: null });
  child.stdin.write(`id,key\n${'1,a\n'.repeat(500_000)}`);
  expect(JSON.parse((await done).stdout)).toEqual(['enough', ['other'], false]);
});
