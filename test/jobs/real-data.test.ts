// The shipped jobs on real data. MILLRACE_DATA names the folder with cases.json; without it these are skipped.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compareCsv } from '../../scripts/reference/compare.js';
import { millrace } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { contents, folder } from '../support/scratch.js';

const data = process.env.MILLRACE_DATA;
const cases = data ? JSON.parse(readFileSync(join(data, 'cases.json'), 'utf8')) : [];
const samples = data ? readdirSync(join(data, '1brc')).filter((name) => /^measurements.*\.txt$/.test(name)) : [];

describe.skipIf(lacks('the real data in MILLRACE_DATA', data))('real data', () => {
  test.for(cases)('$name', async ({ name, job, inputs, params, flags }) => {
    const output = folder();
    const run = await millrace([
      ...['run', job, '--output', output, '--partition-size', '200KiB', ...flags],
      ...Object.entries(inputs).flatMap(([input, path]) => ['--input', `${input}=${join(data, path)}`]),
      ...Object.entries(params).flatMap(([param, value]) => ['--param', `${param}=${value}`]),
    ]);
    expect(run.code, run.stderr).toBe(0);
    const [actual, expected] = [contents(output), contents(join(data, 'expected', name))];
    expect(Object.keys(actual)).toEqual(Object.keys(expected));
    for (const file of Object.keys(expected)) expect(compareCsv(actual[file], expected[file]), file).toBeUndefined();
  });

  test.for(samples)('One Billion Row Challenge: %s', async (name) => {
    const run = await millrace(['run', 'station-temperatures', join(data, '1brc', name), '--format', 'jsonl']);
    const rows = run.stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    const text = rows.map(
      ({ station, min, mean, max }) => `${station}=${[min, mean, max].map((value) => value.toFixed(1)).join('/')}`,
    );
    expect(`{${text.join(', ')}}\n`).toBe(readFileSync(join(data, '1brc', name.replace('.txt', '.out')), 'utf8'));
  });

  test('a file that is cut short is refused at its last line', async () => {
    const run = await millrace([
      'run',
      'vault-temperature',
      join(data, 'drives/medium_head.csv'),
      '--partition-size',
      '100KiB',
    ]);
    expect(run).toMatchObject({ code: 1, stdout: '' });
    expect(run.stderr).toContain('medium_head.csv, line 12019: the row has 1 field, but the header has 39');
  });

  test('a Backblaze file without vaults draws a warning', async () => {
    const run = await millrace(['run', 'failure-ranking', join(data, 'drives/2013-04-16.csv')]);
    expect(run.stderr).toMatch(/Warning: .*has no column "vault_id"/);
  });
});
