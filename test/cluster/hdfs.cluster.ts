// Inputs and results on a real HDFS, with the thread runner.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test, vi } from 'vitest';
import { millrace } from '../support/cli.js';
import { file, folder } from '../support/scratch.js';
import { hdfs, hdfsContents, hdfsUrl, namesIn, put, runToFolder, succeed } from './cluster.js';

const jobOf = (stages) =>
  file(
    `import { defineJob, int } from 'millrace';
     export default defineJob({ name: 'copy', inputs: { rows: { columns: { n: int() } } }, stages: ${stages} });`,
    'job.ts',
  );
const COPY = jobOf('({ rows }) => rows');

beforeAll(async () => {
  const files = {
    'a.csv': 'n\n1\n',
    'b c+d%20é&=.csv': 'n\n2\n',
    'deep/c.csv.gz': gzipSync('n\n3\n'),
    'deep/er/d.csv': 'n\n4\n',
    _SUCCESS: '',
    '.hidden': 'x',
    'e.csv._COPYING_': 'x',
  };
  for (const [name, bytes] of Object.entries(files)) await put(`/tree/${name}`, bytes);
});

test.each([
  ['/tree', '1,2,3,4'],
  ['/tree/a.csv', '1'],
  ['/tree/b c+d%2520é&=.csv', '2'],
  ['/tree/*.csv', '1,2'],
  ['/tree/**/*.csv', '1,2,4'],
  ['/t[q-s]ee/{a.csv,de%3Fp}', '1,3,4'],
])('%s is read', async (path, expected) => {
  const { stdout } = await succeed(['run', COPY, hdfsUrl(path)]);
  expect(stdout.trim().split('\n').slice(1).join()).toBe(expected);
});

test.each([
  ['/tree/none.csv', 'no such file or folder'],
  ['/tree/*.none', 'No file matches'],
  // Hadoop's message repeats a value that it cannot parse.
  ['/tree/a.csv?buffersize=s3cret', '"***"'],
])('%s is refused', async (path, message) => {
  const { code, stderr } = await millrace(['run', COPY, hdfsUrl(path)]);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/s3cret|@/);
});

test.each(['csv', 'parquet', 'avro'])('ranges of %s give what the local file does', async (format) => {
  const local = join(folder(), `drives.${format}`);
  await succeed(['generate', 'drives', '--rows', '15000', '--output', `${local}.csv`]);
  await succeed(['convert', `${local}.csv`, '--output', local, '--schema', 'vault-temperature']);
  await put(`/formats/drives.${format}`, readFileSync(local));
  const run = (path) => runToFolder(['vault-temperature', path, '--partition-size', '300KiB']);
  expect((await run(hdfsUrl(`/formats/drives.${format}`))).files).toEqual((await run(local)).files);
});

test('a result of many uploads replaces the earlier one, under any name', async () => {
  const job = jobOf("({ rows }) => rows.derive({ text: (row) => String(row.n).padEnd(999, '.') })");
  const input = file(`n\n${Array.from({ length: 40_000 }, (_, n) => n).join('\n')}\n`);
  await hdfs('PUT', '/large +é/result.csv', 'CREATE&permission=600', 'earlier');
  const args = [job, input, '--partition-size', '16KiB'];
  const { stderr } = await succeed(['run', ...args, '--output', hdfsUrl('/large +é/?token=s3cret')]);
  expect(stderr).not.toMatch(/s3cret|@/);
  const written = await hdfsContents('/large +é');
  const { FileStatus } = JSON.parse(await hdfs('GET', '/large +é/result.csv', 'GETFILESTATUS'));
  expect(FileStatus.permission).toBe('600');
  expect(Object.keys(written)).toEqual(['result.csv']);
  expect(written['result.csv'] === (await runToFolder(args)).files['result.csv']).toBe(true);
});

test('a failed run leaves earlier results as they were, and no new folder', async () => {
  await put('/kept/result.csv', 'earlier');
  for (const output of ['/kept', '/kept/new/folder']) {
    const { code, stderr } = await millrace(['run', COPY, file('n\n1\nx\n'), '--output', hdfsUrl(output)]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('line 3')]);
  }
  expect(await hdfsContents('/kept')).toEqual({ 'result.csv': 'earlier' });
});

test('an input is never overwritten, whatever its host is called', async () => {
  await put('/both/result.csv', 'n\n1\n');
  const output = hdfsUrl('/both').replace('127.0.0.1', 'localhost');
  const { code, stderr } = await millrace(['run', COPY, hdfsUrl('/both'), '--output', output]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('would overwrite the input')]);
  expect(await namesIn('/both')).toEqual(['result.csv']);
});

test("a folder that the user may not write in fails with HDFS's reason", async () => {
  await hdfs('PUT', '/private', 'MKDIRS&permission=755');
  const { code, stderr } = await millrace(['run', COPY, file('n\n1\n'), '--output', hdfsUrl('/private', 'guest')]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write .*Permission denied/)]);
});

test('a file that grows during the run fails it', async () => {
  await put('/growing.csv', 'n\n1\n');
  const [reached, resume] = ['reached', 'resume'].map((name) => join(folder(), name));
  const job = jobOf(`({ rows }) => rows.filter(() => {
    const fs = process.getBuiltinModule('fs');
    while (!fs.existsSync(${JSON.stringify(resume)})) fs.writeFileSync(${JSON.stringify(reached)}, '');
    return true;
  })`);
  const done = millrace(['run', job, hdfsUrl('/growing.csv'), '--task-timeout', '60s', '--retries', '0']);
  await vi.waitUntil(() => existsSync(reached), { timeout: 60_000 });
  await hdfs('POST', '/growing.csv', 'APPEND', '2\n');
  writeFileSync(resume, '');
  const { code, stderr } = await done;
  expect([code, stderr]).toEqual([1, expect.stringContaining('changed while it was being read')]);
});
