import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { count, float, int, sum, text, timestamp } from '../../src/index.js';
import { parseRecords, parseWithLibrary } from '../../src/io/formats/csv/plain-parser.js';
import { millrace } from '../support/cli.js';
import { randomInts, runOn, samples } from '../support/run.js';
import { file, folder } from '../support/scratch.js';

const COLUMNS = { id: int(), price: float().nullable(), day: timestamp().nullable(), note: text().nullable() };
const HEADER = 'id,price,day,note\n';
const nameOf = (index) => `part-${String(index).padStart(4, '0')}`;
const folderOf = (contents) => folder(Object.fromEntries(contents.map((each, index) => [nameOf(index), each])));
const usual = (index, rows = 3) =>
  HEADER +
  Array.from({ length: rows }, (_, row) => `${index},${row}.5,2024-01-0${1 + (row % 9)},"a, ""b"""\n`).join('');
const read = (path, options) => runOn(path, COLUMNS, (rows) => rows, options);

/** Most have the usual header, so that only their rows show that they must be read otherwise. */
const UNUSUAL = {
  'decimal commas': `${HEADER}1,"2,5",2024-01-02,a\n`,
  'decimal commas at the end of the sample': `${usual(1, 38).replaceAll('.5', '')}1,"2,5",2024-01-02,a\n`,
  'days first': `${HEADER}1,2.5,13/01/2024,a\n`,
  'months first, after many with no date': `${HEADER}${'1,2.5,,a\n'.repeat(60)}1,2.5,01/13/2024,a\n`,
  'a separator after each row': `${HEADER}1,2.5,2024-01-02,a,\n2,2.5,2024-01-02,b,\n`,
  'Windows-1252': Buffer.from(`${HEADER}1,2.5,2024-01-02,caf\xe9\n`, 'latin1'),
  'UTF-16': Buffer.from(`\ufeff${usual(1)}`, 'utf16le'),
  'a byte-order mark': `\ufeff${usual(1)}`,
  CRLF: usual(1).replaceAll('\n', '\r\n'),
  'another order': 'price,id,day,note\n7,1,2024-01-02,a\n',
  'one more column': 'id,price,day,note,more\n1,2.5,2024-01-02,a,b\n',
  semicolons: 'id;price;day;note\n1;2,5;2024-01-02;a\n',
  'a title': `Sales\n${usual(1)}`,
  'no last line end': usual(1).trimEnd(),
  'only a header': HEADER,
  'nothing at all': '',
  gzip: gzipSync(usual(1)),
  'JSON Lines': '{"id":1,"price":2.5,"day":"2024-01-02","note":"a"}\n',
};

test.for(Object.keys(UNUSUAL))('among others, a file with %s is read as it is alone', async (kind) => {
  const alone = await read(file(UNUSUAL[kind]));
  const { outputs: plain } = await read(file(usual(0)));
  const contents = Array.from({ length: 100 }, (_, index) => (index % 10 === 5 ? UNUSUAL[kind] : usual(0)));
  const { outputs, stats, warnings } = await read(folderOf(contents));
  expect(outputs.result).toEqual(contents.flatMap((_, index) => (index % 10 === 5 ? alone.outputs : plain).result));
  expect(warnings).toHaveLength(alone.warnings.length);
  expect(stats.stages[0].tasks.length).toBeLessThan(50);
});

test('a number that could be read in two ways is refused, though the files before it had points', async () => {
  const contents = Array.from({ length: 100 }, (_, index) => (index === 50 ? `${HEADER}1,"1,000",,a\n` : usual(0)));
  await expect(read(folderOf(contents))).rejects.toThrow(/part-0050, line 2: .*decimals or thousands/);
});

test('faults name their own file and line, and come in order', async () => {
  const contents = Array.from({ length: 300 }, (_, index) => usual(index));
  contents[41] += 'x,1,,a\n';
  contents[42] = `${HEADER}y,1,,a\n`;
  await expect(read(folderOf(contents.with(43, 'other,names\n1,2\n')))).rejects.toThrow(
    /part-0041, line 5: column "id"/,
  );

  const [path, rejects] = [folderOf(contents), join(folder(), 'rejects.csv')];
  const { stats } = await read(path, { onBadRow: 'skip', rejects });
  expect([stats.rows, stats.badRows]).toEqual([897, 2]);
  expect(readFileSync(rejects, 'utf8').match(/part-\d+,\d+/g)).toEqual(['part-0041,5', 'part-0042,2']);

  const throwing = (rows) => rows.filter((row) => row.id !== 7 || row.price < 1 || JSON.parse('{'));
  await expect(runOn(path, COLUMNS, throwing)).rejects.toThrow(/from .*part-0007, line 3/);
  expect((await read(path, { limit: 7 })).outputs.result.map(({ id }) => id)).toEqual([0, 0, 0, 1, 1, 1, 2]);
});

test('what the steps hold outlasts the memory of each file', async () => {
  const next = randomInts(1);
  const keys = Array.from({ length: 200 }, () => Array.from({ length: 1 + next(300) }, () => `key ${next(5000)}`));
  const path = folderOf(keys.map((each) => `id,note\n${each.map((key) => `2,${key}\n`).join('')}`));
  const { outputs } = await runOn(path, { id: int(), note: text() }, (rows) =>
    rows.filter((row) => row.note !== 'key 1').reduceByKey(['note'], { n: count(), total: sum('id') }),
  );
  const counts = {};
  for (const key of keys.flat()) if (key !== 'key 1') counts[key] = (counts[key] ?? 0) + 1;
  expect(Object.fromEntries(outputs.result.map(({ note, n }) => [note, n]))).toEqual(counts);
  expect(outputs.result.every(({ n, total }) => total === 2 * n)).toBe(true);
});

test('packs give the same bytes on any number of workers', async () => {
  const path = folderOf(Array.from({ length: 200 }, (_, index) => usual(index, 1 + (index % 7))));
  const written = async (workers) => {
    const output = join(folder(), 'all.parquet');
    await millrace(['convert', path, '--output', output, '--workers', workers]);
    return readFileSync(output);
  };
  expect(await written('3')).toEqual(await written('0'));
});

test('the top of a file is split as csv-parse splits it', () => {
  const piece = fc.constantFrom(
    'a',
    'é',
    ' ',
    ',',
    ',',
    '\t',
    '\n',
    '\n',
    '\r\n',
    '\r',
    '"',
    '""',
    '"a,""b"',
    "'",
    '\0',
  );
  const cases = fc.tuple(
    fc.array(piece, { maxLength: 12 }),
    fc.record({ delimiter: fc.constantFrom(',', '\t', ' '), quote: fc.constantFrom('"', "'", false) }),
    fc.constantFrom(undefined, 1, 2),
  );
  for (const [pieces, dialect, limit] of samples(cases, 15_000)) {
    const bytes = Buffer.from(`${pieces.join('')}\n`);
    expect([pieces, parseRecords(bytes, dialect, limit)]).toEqual([pieces, parseWithLibrary(bytes, dialect, limit)]);
  }
});
