import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { millrace } from '../../support/cli.js';
import { expectCleanInterruption } from '../../support/interrupt.js';
import { contents, folder } from '../../support/scratch.js';
import { ENDLESS_JOB, jobSource, NUMBERS } from './helpers.js';

test('a sweep passes its flags on, and writes every figure and file', async () => {
  const cwd = folder({ 'words.txt': 'a b c\n'.repeat(50) });
  const flags =
    '--workers 2,1 --partition-size 100,1KiB --repeat 1 --format jsonl --no-header --output out --temp-dir .';
  const { code, stdout, stderr } = await millrace(['scale', 'word-count', 'words.txt', ...flags.split(' ')], { cwd });
  expect(code, stderr).toBe(0);
  expect(readdirSync(cwd).sort()).toEqual(['out', 'words.txt']);
  const files = contents(join(cwd, 'out'));
  expect(Object.keys(files)).toEqual(['report.html', 'speedup.svg', 'timings.csv', 'timings.json']);

  const {
    timings,
    runs,
    limit,
    machine,
    rows,
    sideBySide,
    projections,
    flags: passed,
  } = JSON.parse(files['timings.json']);
  expect([rows, passed]).toEqual([50, ['--format=jsonl', '--no-header']]);
  expect(runs.map(({ stats }) => `${stats.partitionSize}:${stats.workers}`)).toEqual([
    '100:1',
    '100:2',
    '1024:1',
    '1024:2',
  ]);
  expect(Object.entries(runs[0].digests)).toEqual([
    [expect.stringMatching(/\.jsonl$/), expect.stringMatching(/^\w{64}$/)],
  ]);
  expect(sideBySide.map(({ partitionSize, times }) => `${partitionSize}:${times.length}`)).toEqual(['100:2', '1024:2']);
  expect(projections.map(({ cores }) => cores)).toEqual([8, 16, 32, 64, 8, 16, 32, 64]);
  expect(files['timings.csv']).toMatch(/^workers,.*,write_ms,ceiling\n/);
  const lines = parse(files['timings.csv'], { columns: true, cast: true });
  expect(lines).toHaveLength(4);
  for (const [index, line] of lines.entries()) {
    expect(line.median_ms).toBeCloseTo(runs[index].stats.time, 3);
    expect(line.startup_ms + line.map_ms + line.shuffle_ms + line.reduce_ms + line.write_ms).toBeCloseTo(
      line.median_ms,
    );
    expect(line.speedup).toBeCloseTo(timings[index & 2].median / timings[index].median, 3);
    expect(line.ceiling).toBeCloseTo(timings[index].ceiling, 3);
    expect(line.above_cores).toBe(String(line.workers > machine.cores));
  }
  for (const part of ['speed-up', 'efficiency', 'Karp-Flatt', 'peak memory', 'shuffle', '1 KiB', 'same bytes', limit])
    expect(stdout).toContain(part);
});

test('--no-ceiling runs no copies, and a run with --limit is not projected', async () => {
  const cwd = folder({ 'words.txt': 'a b c\n'.repeat(50) });
  const args = 'scale word-count words.txt --workers 1,2 --repeat 1 --limit 5 --no-ceiling'.split(' ');
  const { code, stdout, stderr } = await millrace(args, { cwd });
  expect(code, stderr).toBe(0);
  expect(stdout).not.toMatch(/ceiling|project|too few/);
});

test.each([
  ['job.ts n.csv', 1, /"result.csv" differs between the warm-up on 1 worker and round 1/],
  ['job.ts bad.csv', 1, /^Error: .*bad.csv, line 2.*"one"/],
  ['word-cuont n.csv', 2, /^Error: There is no job.*"word-count"/],
  ['job.ts -', 2, /standard input can be read only once/],
  ['job.ts n.csv --workers 0', 2, /--workers cannot be "0"/],
  ['job.ts n.csv --partition-size 1MiB,big', 2, /--partition-size cannot be "big"/],
  ['job.ts n.csv --output n.csv', 1, /Cannot write n.csv/],
])('"scale %s" fails and leaves nothing', async (words, exitCode, message) => {
  const files = { 'bad.csv': 'n\none\n', 'job.ts': jobSource('row.n * Math.random()'), 'n.csv': NUMBERS };
  const cwd = folder(files);
  const args = `scale --workers 1 --output out --temp-dir . ${words}`.split(' ');
  expect(await millrace(args, { cwd })).toMatchObject({
    code: exitCode,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect(contents(cwd)).toEqual(files);
});

test('Ctrl-C ends the run and leaves nothing', async () => {
  const cwd = folder({ 'job.ts': ENDLESS_JOB, 'n.csv': NUMBERS });
  await expectCleanInterruption(['scale', 'job.ts', 'n.csv'], cwd);
});
