import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { compareCsv } from '../../scripts/reference/compare.js';
import { runReference } from '../../scripts/reference/reference.js';
import { millrace, root } from '../support/cli.js';
import { contents, folder } from '../support/scratch.js';

test.each([
  [['--help'], ['millrace run', 'millrace list', 'millrace generate', 'Examples:']],
  [
    ['run', '--help'],
    ['--param', '--workers', '--on-bad-row', 'Examples:'],
  ],
])('%j shows help', async (args, parts) => {
  const { code, stdout } = await millrace(args);
  expect(code).toBe(0);
  for (const part of parts) expect(stdout).toContain(part);
});

test.each([
  ['rnu', /rnu/],
  ['run', /a job/],
  ['run failure-rankign data/drives.csv', /Did you mean "failure-ranking"/],
  ['run failure-ranking data/drives.csv --wrokers 2', /wrokers/],
  ['run failure-ranking data/drives.csv --workers many', /--workers cannot be "many"/],
  ['run failure-ranking data/drives.csv --param tpo=3', /no param "tpo".*"top"/],
  ['run failure-ranking data/drives.csv --param top=-1', /top cannot be "-1"/],
  ['run slot-consumption data/plugs.csv --param zone=Mars', /"Mars" is not a time zone/],
  ['generate drvies', /"drives"/],
])('"%s" is wrong usage', async (command, message) => {
  const { code, stdout, stderr } = await millrace(command.split(' '));
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('generate writes the same bytes to standard output and to a compressed file', async () => {
  const args = ['generate', 'measurements', '--rows', '8000', '--seed', '1'];
  const output = join(folder(), 'measurements.txt.gz');
  const expected = readFileSync(join(root, 'data/measurements.txt'), 'utf8');
  expect(await millrace(args)).toMatchObject({ code: 0, stdout: expected });
  expect(await millrace([...args, '--output', output])).toMatchObject({ code: 0, stdout: '' });
  expect(gunzipSync(readFileSync(output)).toString()).toBe(expected);
});

describe('list', async () => {
  const { stdout } = await millrace(['list']);
  const examples = new Map([...stdout.matchAll(/millrace run (\S+) (.*)/g)].map(([, job, args]) => [job, args]));
  const jobs = readdirSync(join(root, 'jobs')).flatMap((name) => (name.endsWith('.ts') ? [name.slice(0, -3)] : []));
  const firstInputs = { drives: 'drives', plugs: 'readings', machine: 'machine_events', task: 'task_events' };
  const docs = readFileSync(join(root, 'docs/jobs.md'), 'utf8');

  test.each(jobs)("shows a command for %s that is right whatever the machine's zone and locale", async (job) => {
    const args = examples.get(job).split(' ');
    expect(docs).toContain(`millrace run ${job} ${examples.get(job)}`);
    const [output, expected] = [folder(), folder()];
    const env = { ...process.env, TZ: 'Pacific/Chatham', LANG: 'tr_TR.UTF-8', LC_ALL: 'tr_TR.UTF-8' };
    const run = await millrace(['run', job, ...args, '--output', output, '--workers', '0'], { env });
    expect(run.code, run.stderr).toBe(0);

    const [, dataset] = /^data\/([a-z]+)/.exec(args[0]);
    const inputs = [
      [firstInputs[dataset] ?? dataset, args[0]],
      ...args.filter((arg) => arg.includes('=')).map((arg) => arg.split('=')),
    ];
    const paths = Object.fromEntries(inputs.map(([name, path]) => [name, join(root, path)]));
    await runReference(job, paths, {}, { output: expected, threads: 1 });
    for (const [name, csv] of Object.entries(contents(expected)))
      expect(compareCsv(contents(output)[name], csv), name).toBeUndefined();
  });
});
