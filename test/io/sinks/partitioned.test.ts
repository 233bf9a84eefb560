import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { convertFiles } from '../../../src/cli/commands/convert/convert.js';
import { fileName, int, text } from '../../../src/index.js';
import { serveHdfs } from '../../support/hdfs.js';
import { COLUMNS, csvOf, makeRows, runOn, sorted } from '../../support/run.js';
import { file, folder } from '../../support/scratch.js';
import { duckdb, rowsAt } from '../formats/helpers.js';

/** Every file's bytes, by its path. */
function tree(root) {
  const paths = readdirSync(root, { recursive: true }).filter((path) => statSync(join(root, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(root, path), 'latin1')]));
}

const KN = { k: text().nullable(), n: int() };
const write = (csv, output, options = {}, stages = (rows) => rows) =>
  runOn(file(csv), KN, stages, { output, partitionBy: ['k'], ...options });

describe('partitionBy', () => {
  const rows = makeRows(120).map((row) => ({ ...row, key: row.key && row.key % 2 }));
  const input = file(csvOf(rows));
  const hidden = (row) => ({ ...row });

  test.each([
    ['csv', 'none', (all) => all],
    ['csv', 'gzip', (all) => all.map((row) => hidden(row))],
    ['jsonl', 'gzip', (all) => all],
    ['parquet', 'zstd', (all) => all],
    ['parquet', undefined, (all) => all.map((row) => hidden(row))],
    ['avro', 'snappy', (all) => all],
  ])('writes %s (%s) that reads back in order, with or without spills', async (format, compression, stages) => {
    const options = { format, compression, partitionBy: ['tag', 'key'], partitionSize: 1024 };
    const [output, spilt] = [folder(), folder()];
    const { files, stats } = await runOn(input, COLUMNS, stages, { ...options, output });
    expect([files, stats.outputs]).toEqual([{ result: join(output, 'result') }, { result: 120 }]);
    expect(
      (await runOn(input, COLUMNS, stages, { ...options, output: spilt, memory: 1 })).stats.spills,
    ).toBeGreaterThan(0);
    expect(tree(spilt)).toEqual(tree(output));
    expect(sorted(await rowsAt(output, COLUMNS), 'tag', 'key')).toEqual(sorted(rows, 'tag', 'key'));
  });

  test('escapes what could leave the folder or be misread', async () => {
    const folders = {
      '..': '..',
      '../../x': '..%2F..%2Fx',
      'a\\b:c=d%41\n\0': 'a%5Cb%3Ac%3Dd%2541%0A%00',
      'é +': 'é +',
      __HIVE_DEFAULT_PARTITION__: '%5F_HIVE_DEFAULT_PARTITION__',
    };
    const values = [...Object.keys(folders), null, ''];
    const output = folder();
    const stages = (all) => all.flatMap(() => values.map((value, n) => ({ '../k': value, n })));
    await write('k,n\na,1\n', output, { partitionBy: ['../k'] }, stages);
    expect(tree(output)).toEqual({
      ...Object.fromEntries(
        Object.values(folders).map((name, n) => [`result/%2E.%2Fk=${name}/part-00000.csv`, `n\n${n}\n`]),
      ),
      'result/%2E.%2Fk=__HIVE_DEFAULT_PARTITION__/part-00000.csv': 'n\n5\n6\n',
    });
    const back = sorted(await rowsAt(output, { '../k': text().nullable(), n: int() }), 'n');
    expect(back.map((row) => row['../k'])).toEqual(values.map((value) => value || null));
  });

  test('in convert, writes the folder itself, which DuckDB reads', async () => {
    const output = join(folder(), 'table.parquet');
    await convertFiles({ paths: [file('k,n\na/b,1\nc,2\na/b,3\n')], file: output, partitionBy: ['k'], workers: 0 });
    expect(Object.keys(tree(output))).toEqual(['k=a%2Fb/part-00000.parquet', 'k=c/part-00000.parquet']);
    expect(await duckdb(`select list(k || n order by n) as all from '${output}/*/*.parquet'`)).toEqual([
      { all: ['a/b1', 'c2', 'a/b3'] },
    ]);
  });

  test.each([
    [{ partitionBy: ['kk'] }, 'not a column of the output "result". Did you mean "k"?'],
    [{ partitionBy: ['k', 'k'] }, 'names "k" twice'],
    [{ partitionBy: ['k', 'n'] }, 'no column for its files'],
    [{ format: 'table' }, 'cannot write the format table'],
    [{ output: undefined }, 'needs --output DIR'],
    [{ outputFile: 'a.csv' }, 'not both'],
    [{}, 'more than 255 bytes', (all) => all.derive({ k: () => '/'.repeat(85) })],
    [{}, 'it holds a list', (all) => all.derive({ k: () => [1] })],
    [{}, 'names "k", which is not a column', (all) => all.map((row) => hidden({ n: row.n }))],
  ])('refuses %o: %s', async (options, message, stages = undefined) => {
    const root = folder();
    await expect(write('k,n\na,1\n', join(root, 'new/out'), options, stages)).rejects.toThrow(message);
    expect(readdirSync(root)).toEqual([]);
  });

  test('follows a link, and takes no other result into its folder', async () => {
    const root = folder();
    mkdirSync(join(root, 'real'));
    symlinkSync('real', join(root, 'result'));
    await write('k,n\na,1\n', root);
    expect(tree(join(root, 'real'))).toEqual({ 'k=a/part-00000.csv': 'n\n1\n' });
    const rejects = { onBadRow: 'skip', rejects: join(root, 'real/bad.csv') };
    await expect(write('k,n\na,1\n', root, rejects)).rejects.toThrow('Two results');
  });
});

describe.each([
  ['a disk', async (root) => root],
  ['HDFS', serveHdfs],
])('on %s, a partitioned result', (_, locate) => {
  const EARLIER = { 'result/k=old/part-00000.csv': 'n\n0\n', 'notes.txt': 'mine' };

  test('replaces the earlier one whole, or not at all', async () => {
    const root = folder(EARLIER);
    const output = await locate(root);
    await expect(write('k,n\na,1\nb,x\n', output)).rejects.toThrow('line 3');
    expect([tree(root), readdirSync(root)]).toEqual([EARLIER, ['notes.txt', 'result']]);
    await write('k,n\na/%,1\n', output);
    expect(tree(root)).toEqual({ 'notes.txt': 'mine', 'result/k=a%2F%25/part-00000.csv': 'n\n1\n' });
    expect(await rowsAt(`${output}/result`, { k: text(), file: fileName() })).toEqual([
      { k: 'a/%', file: `${output.replace('ann:s3cret@', '')}/result/k=a%2F%25/part-00000.csv` },
    ]);
    await write('k,n\n', output);
    expect([readdirSync(root), readdirSync(join(root, 'result'))]).toEqual([['notes.txt', 'result'], []]);
  });

  test.each(['a.txt', '.git/HEAD', 'k=old/mine.csv', 'part-00000.csv'])('never deletes %s', async (path) => {
    const root = folder(EARLIER);
    const stranger = join(root, 'result', path);
    const addingStranger = (all) =>
      all.filter(() => {
        mkdirSync(dirname(stranger), { recursive: true });
        return !writeFileSync(stranger, 'mine');
      });
    const output = await locate(root);
    for (const stages of [addingStranger, undefined])
      await expect(write('k,n\na,1\n', output, {}, stages)).rejects.toThrow('which no partitioned run wrote');
    expect(tree(root)).toEqual({ ...EARLIER, [`result/${path}`]: 'mine' });
  });

  test('never deletes an input', async () => {
    const output = await locate(folder(EARLIER));
    const run = runOn(`${output}/result`, KN, (all) => all, { output, partitionBy: ['k'] });
    await expect(run).rejects.toThrow('would overwrite the input');
  });
});

test('the earlier result is put back if the new one cannot be moved in', async () => {
  const earlier = { 'result/k=old/part-00000.csv': 'n\n0\n' };
  const root = folder(earlier);
  const output = await serveHdfs(root, ({ destination, path }) => destination === '/result' && !/earlier$/.test(path));
  await expect(write('k,n\na,1\n', output)).rejects.toThrow('Cannot write');
  expect([tree(root), readdirSync(root)]).toEqual([earlier, ['result']]);
});

describe('outputFile', () => {
  const run = (name, options = {}, stages = (all) => all) =>
    runOn(file('k,n\na,1\n'), KN, stages, { outputFile: join(folder(), name), ...options });

  test('goes by the extension', async () => {
    const bytes = async (...args) => readFileSync((await run(...args)).files.result);
    expect(String(gunzipSync(await bytes('a.jsonl.gz')))).toBe('{"k":"a","n":1}\n');
    expect(String(await bytes('a.parquet'))).toMatch(/^PAR1/);
    expect(String(await bytes('a.txt', { format: 'csv' }))).toBe('k,n\na,1\n');
  });

  test('needs a known extension and a lone output', async () => {
    await expect(run('a.txt')).rejects.toThrow('does not show a format');
    await expect(run('a.csv', {}, (all) => ({ a: all, b: all }))).rejects.toThrow('choose one with --only');
  });
});
