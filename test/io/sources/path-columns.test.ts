import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { explainJob } from '../../../src/cli/commands/explain/explain-job.js';
import { explanationText } from '../../../src/cli/commands/explain/text.js';
import { inspectInput } from '../../../src/cli/commands/inspect/inspect-input.js';
import { bigint, bool, count, counter, defineJob, fileName, float, int, text, timestamp } from '../../../src/index.js';
import { testJob } from '../../../src/testing/index.js';
import { file, folder } from '../../support/scratch.js';
import { converted, rowsAt, scan, tar, zip } from '../formats/helpers.js';

const DAMAGED = 'PAR1\0\0 cut short';

describe('fileName()', () => {
  test('names files of every format, and the members of archives', async () => {
    const stored = async (format) => readFileSync(await converted(file('n\n1\n'), format));
    const root = folder({
      'a.csv': 'n\n1\n',
      'b.jsonl.gz': gzipSync('{"n":1}\n'),
      'c.parquet': await stored('parquet'),
      'd.avro': await stored('avro'),
      'e.zip': zip({ 'in/f.csv': 'n\n1\n' }),
      'g.tar': await tar({ 'h é.parquet': await stored('parquet') }),
    });
    const names = ['a.csv', 'b.jsonl.gz', 'c.parquet', 'd.avro', 'e.zip/in/f.csv', 'g.tar/h é.parquet'];
    const expected = names.map((name) => ({ file: `${root}/${name}` }));
    expect(await rowsAt(root, { file: fileName(), n: int() })).toEqual(expected.map((row) => ({ ...row, n: 1 })));
    expect(await rowsAt(root, { file: fileName() })).toEqual(expected);
  });

  test('differs within a pack of small files', async () => {
    const numbers = Array.from({ length: 100 }, (_, index) => 100 + index);
    const root = folder(Object.fromEntries(numbers.map((n) => [`k=${n}/a.csv`, `n\n${n}\n${n}\n`])));
    const stages = (rows) => rows.reduceByKey(['file', 'k', 'n'], { rows: count() }).sortBy('n');
    const { rows, stats } = await scan(root, { file: fileName(), k: int(), n: int() }, { stages });
    expect(stats.stages[0].tasks.length).toBeLessThan(50);
    expect(rows).toEqual(numbers.map((n) => ({ file: `${root}/k=${n}/a.csv`, k: n, n, rows: 2 })));
  });

  test.each([{ header: false }, { format: 'lines' }])('takes no position with %o', async (input) => {
    const path = file('x\ny\n');
    const rows = await rowsAt(path, { file: fileName(), a: text() }, { input });
    expect(rows).toEqual(['x', 'y'].map((a) => ({ file: path, a })));
  });

  test("comes from a test's rows", async () => {
    const inputs = { rows: { format: 'lines', columns: { file: fileName(), line: text() } } };
    const rows = [{ file: 'a.txt', line: 'x' }];
    expect(await testJob(defineJob({ name: 'a', inputs, stages: (all) => all.rows }), { rows })).toEqual({
      result: rows,
    });
  });
});

describe('a folder column', () => {
  test.each([
    ['k=01', int(), 1],
    ['K=1.5', float(), 1.5],
    ['other=9007199254740993', bigint().alias('other'), 9007199254740993n],
    ['k=true', bool(), true],
    ['k=2024-01-02 03%3A04%3A05', timestamp(), Date.UTC(2024, 0, 2, 3, 4, 5)],
    ['k=a%2Fb+c%3D%25=%C3%A9%E9 100%', text(), 'a/b+c=%=Ã©é 100%'],
    ['%6B=caf%C3%A9', text(), 'café'],
    ['k=__HIVE_DEFAULT_PARTITION__', text().nullable(), null],
    ['k=outer/x/k=inner', text(), 'inner'],
    ['j=1', int().optional(), null],
  ])('%s is read', async (path, k, expected) => {
    expect(await rowsAt(folder({ [`${path}/k=0.csv`]: 'n\n1\n' }), { k, n: int() })).toEqual([{ k: expected, n: 1 }]);
  });

  test.each([
    ['k=x', /k=x.a\.csv: by its folder, column "k" holds "x"/],
    ['k=__HIVE_DEFAULT_PARTITION__', /by its folder, column "k" is empty.*nullable/],
    ['j=1', /there is no column "k"/],
  ])('%s is refused', async (path, message) => {
    await expect(rowsAt(folder({ [`${path}/a.csv`]: 'n\n1\n' }), { k: int(), n: int() })).rejects.toThrow(message);
  });

  test("yields to the file's own", async () => {
    const root = folder({ 'k=1/a.csv': 'K,n\n7,1\n', 'k=2/a.jsonl': '{"n":2,"k":8}\n', 'k=3/a.csv': 'n\n3\n' });
    expect((await rowsAt(root, { k: int(), n: int() })).map(({ k }) => k)).toEqual([7, 8, 3]);
  });

  test('has a position only in a file that is wide enough', async () => {
    const root = folder({ 'k=1/a.csv': '7,x,1\n', 'k=2/a.csv': 'y,2\n' });
    expect(await rowsAt(root, { k: int(), a: text(), n: int() }, { input: { header: false } })).toEqual([
      { k: 7, a: 'x', n: 1 },
      { k: 2, a: 'y', n: 2 },
    ]);
  });

  test('stands beside lines', async () => {
    const [root, input] = [folder({ 'k=1/a.log': 'a,b\n' }), { format: 'lines' }];
    expect(await rowsAt(root, { line: text(), k: int() }, { input })).toEqual([{ line: 'a,b', k: 1 }]);
    expect(await rowsAt(root, { k: int(), line: text() }, { input })).toEqual([{ line: 'a,b', k: 1 }]);
    expect(await rowsAt(root, { j: int().optional(), line: text() }, { input })).toEqual([{ j: null, line: 'a,b' }]);
    await expect(rowsAt(root, { line: text(), j: int() }, { input })).rejects.toThrow('no folder that gives "j"');
  });

  test('is found by convert and inspect, unless it is above the table', async () => {
    const root = folder({
      'run=5/t/m=01/n=9/a.csv': 'n\n1\n',
      'run=5/t/m=__HIVE_DEFAULT_PARTITION__/n=9/a.csv': 'n\n2\n',
    });
    const table = join(root, 'run=5/t');
    expect(readFileSync(await converted(table, 'csv'), 'utf8')).toBe('n,m\n1,01\n2,\n');
    const { columns, rows } = await inspectInput(table);
    expect(columns).toEqual([
      { name: 'n', type: 'int', nullable: false },
      { name: 'm', type: 'int', nullable: true },
    ]);
    expect(rows).toEqual([['1', '01']]);
  });
});

describe('a filter on the path', () => {
  const COLUMNS = { year: int(), n: int(), file: fileName() };
  const GOOD = { 'year=2/a.csv': 'n\n1\n2\n', 'year=3/a.csv': 'n\n3\n', 'year=3/b.zip': zip({ 'c.csv': 'n\n4\n' }) };
  const good = folder(GOOD);
  const damaged = folder({ 'year=1/x.parquet': DAMAGED, ...GOOD, 'year=4/x.pdf': '%PDF-1' });
  const wanted = new Set([3]);
  const numbers = async (root, stages, options = {}) =>
    (await rowsAt(root, COLUMNS, { stages, ...options })).map(({ n }) => n);

  test.each([
    [(rows) => rows.filter((row) => row.year === 2), [1, 2]],
    [(rows) => rows.filter(({ year }) => wanted.has(year)), [3, 4]],
    [(rows) => rows.filter((row) => row.year > 1).filter((row) => row.year < 4 && row.n > 1), [2, 3, 4]],
    [(rows) => rows.rename({ year: 'y', file: 'year' }).filter((row) => row.y === 2), [1, 2]],
    [(rows) => rows.filter((row) => row.file.endsWith('.csv')), [1, 2, 3, 4]],
    [(rows) => rows.filter((row) => row.file.endsWith('/c.csv')), [4]],
    [(rows) => rows.filter((row) => row.year === 3).union(rows.filter((row) => row.year === 2)), [3, 4, 1, 2]],
    [(rows) => rows.filter((row) => row.year === 9), []],
  ])('skips damaged files: %s', async (stages, expected) => {
    expect(await numbers(damaged, stages)).toEqual(expected);
  });

  const seen = counter('seen');
  const sneaky = { has: () => seen.add() };
  let calls = 0;
  test.each([
    (rows) => rows.filter((row) => row.year === 1),
    (rows) => rows.filter((row) => row.year === 2 || row.n === 3),
    (rows) => rows.filter((row) => row.year === 2).union(rows),
    (rows) => rows.using(rows.broadcast()).filter((row) => row.year === 2),
    (rows) => rows.filter((row) => seen.add() || row.year === 2),
    (rows) => rows.filter((row) => sneaky.has() || row.year === 2),
    (rows) => rows.filter((row) => ++calls < 0 || row.year === 2),
    (rows) => rows.filter((row) => Math.random() > 2 || row.year === 2),
    (rows) => rows.filter((row) => row.year === 2 || row.year.a.b),
    (rows) => rows.derive({ m: () => seen.add() }).filter((row) => row.year === 2),
    (rows) => rows.take(1).filter((row) => row.year === 2),
  ])('reads every file where that could show: %s', async (stages) => {
    await expect(numbers(damaged, stages)).rejects.toThrow(/x\.parquet.*damaged/);
  });

  test('leaves --limit its first rows', async () => {
    expect(await numbers(good, (rows) => rows.filter((row) => row.year === 3), { limit: 3 })).toEqual([3]);
  });

  test('does not go by folders if the files have the column', async () => {
    const stages = (rows) => rows.filter((row) => row.year === 2);
    const files = { 'year=1/a.csv': 'year,n\n2,1\n', 'year=2/a.csv': 'year,n\n1,2\n', 'year=3/a.csv': 'year,n\n2,3\n' };
    expect(await numbers(folder(files), stages)).toEqual([1, 3]);
    expect(await numbers(folder({ ...files, 'year=0/a.csv': 'n\n0\n' }), stages)).toEqual([1, 3]);
  });

  test('shows in explain', async () => {
    const exports = folder({
      'exported=2024-01-01/a.parquet': DAMAGED,
      'exported=2024-01-02/a.csv': 'id,placed,country,cents\n',
    });
    const options = {
      inputs: { exports },
      paths: [],
      params: { since: '2024-01-02' },
      partitionBy: ['day'],
      warn() {},
    };
    expect(explanationText(await explainJob('examples/daily-partitions.ts', options))).toMatch(
      /2 files.*source: fileName\(\)\n +A filter skips 1 file unread.*sort into folders by day/s,
    );
  });
});
