import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { millrace } from '../support/cli.js';
import { folder } from '../support/scratch.js';

const cwd = folder({ 'data.csv': 'a b\n', 'logs/1.csv': 'a b\n', 'word-count/1.csv': 'a b\n' });

test.each([
  ['run', './data.csv'],
  ['run', 'data.csv'],
  ['run', './logs'],
  ['run', 'logs/*.csv'],
  ['explain', './data.csv'],
  ['scale', './data.csv'],
  ['profile', './data.csv'],
])('%s %s says that the job is missing', async (command, path) => {
  const { code, stderr } = await millrace([command, path], { cwd });
  expect(stderr).toMatch(/^Error: The job is missing/);
  expect(stderr).toContain(`millrace ${command} JOB ${path}`);
  expect(code).toBe(2);
});

test('an --output that is named as a file is still a folder, with a warning', async () => {
  const run = (output) => millrace(['run', 'word-count', 'data.csv', '--workers', '0', '--output', output], { cwd });
  const { code, stderr } = await run('x.parquet');
  expect(stderr).toContain(
    'x.parquet is a folder with a csv file for each output. For parquet, pass --format parquet.',
  );
  expect([code, readdirSync(join(cwd, 'x.parquet'))]).toEqual([0, ['result.csv']]);
  expect((await run('results.v2')).stderr).not.toContain('Warning');
});
