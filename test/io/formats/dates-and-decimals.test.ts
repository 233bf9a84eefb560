import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { date, decimal, int } from '../../../src/index.js';
import { randomInts } from '../../support/run.js';
import { file, folder } from '../../support/scratch.js';
import { converted, duckdb, duckdbParquet, rowsAt, scan } from './helpers.js';

const textOf = (path) => readFileSync(path, 'utf8');
const typesOf = async (path) => (await duckdb(`DESCRIBE FROM '${path}'`)).map((column) => column.column_type);
const cellsOf = (path) => duckdb(`SELECT COLUMNS(*)::VARCHAR FROM '${path}'`);
const inBoth = (cell, json = cell) => [file(`n,v\n1,${cell}\n`), file(`{"n":1,"v":${json}}\n`, 'input.jsonl')];

async function result(path, columns, format) {
  return (await scan(path, columns, { format, output: folder() })).files.result;
}

describe('reading', () => {
  test.for([
    ['12', 12],
    ['-0.00', 0],
    ['1.500000000000000000000', 1.5],
    ['125e-2', 1.25],
    ['-9999999999999.99', -9999999999999.99],
    ['123456789012345.67', 123456789012345.67],
    ['100000000000000000000', 1e20],
  ])('%s is a decimal(2)', async ([cell, v]) => {
    for (const path of inBoth(cell)) expect(await rowsAt(path, { v: decimal(2) })).toEqual([{ v }]);
  });

  test.for([
    ['1.005', 'more than 2 decimals'],
    ['0.10000000000000000001', 'more than 2 decimals'],
    ['1.00000000000000000001e2', 'more than 2 decimals'],
    ['1e-400', 'more than 2 decimals'],
    ['99999999999999.99', 'more digits than a number holds'],
    ['9007199254740993', 'more digits than a number holds'],
    ['1e36', 'more than 36 digits before the point'],
  ])('%s is not', async ([cell, reason]) => {
    for (const path of inBoth(cell)) await expect(rowsAt(path, { v: decimal(2) })).rejects.toThrow(reason);
  });

  test('a date may have midnight as its time, and no other', async () => {
    for (const path of inBoth('1970-01-02 00:00:00', '"1970-01-02T01:00+01:00"'))
      expect(await rowsAt(path, { v: date() })).toEqual([{ v: 86_400_000 }]);
    const stored = await duckdbParquet("SELECT TIMESTAMP '1970-01-02 00:00:01' AS v");
    for (const path of [...inBoth('1970-01-02 00:00:01', '"1970-01-02T00:00+01:00"'), stored])
      await expect(rowsAt(path, { v: date() })).rejects.toThrow('has a time of day');
  });

  test('the decimal mark and the order of dates are detected', async () => {
    const path = await result(file('d;v\n13.02.2024;1,5\n'), { d: date(), v: decimal(2) }, 'csv');
    expect(textOf(path)).toBe('d,v\n2024-02-13,1.50\n');
  });

  test.for(['1.005::DECIMAL(9,3)', '99999999999999.99::DECIMAL(18,2)', '0.125::DOUBLE'])(
    'a stored %s is a bad row, even if no step uses it',
    async (value) => {
      const path = await duckdbParquet(`SELECT 1 AS n, ${value} AS v`);
      const stages = (rows) => rows.select('n');
      await expect(rowsAt(path, { n: int(), v: decimal(2) }, { stages })).rejects.toThrow('has more');
    },
  );
});

describe.for([
  [0, 'DECIMAL(18,0)'],
  [2, 'DECIMAL(18,2)'],
  [7, 'DECIMAL(18,7)'],
  [15, 'DECIMAL(38,15)'],
  [24, 'DECIMAL(38,24)'],
])('dates beside decimal(%i)', ([scale, stored]) => {
  const next = randomInts(scale);
  const rows = Array.from({ length: 301 }, () => {
    const digits = String(next(10 ** next(16))).padStart(scale + 1, '0');
    const size = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    const d = new Date((next(200_000) - 100_000) * 86_400_000).toISOString().slice(0, 10);
    return next(10) === 0 ? { d, v: null } : { d, v: next(2) && Number(size) ? `-${size}` : size };
  });
  const csv = `d,v\n${rows.map(({ d, v }) => `${d},${v ?? ''}\n`).join('')}`;
  const columns = { d: date(), v: decimal(scale).nullable() };

  test('come back the same through every format', async () => {
    const lines = await result(file(csv), columns, 'jsonl');
    expect(textOf(lines)).toBe(rows.map(({ d, v }) => `{"d":"${d}","v":${v}}\n`).join(''));
    const parquet = await result(await result(lines, columns, 'avro'), columns, 'parquet');
    expect(textOf(await result(parquet, columns, 'csv'))).toBe(csv);
  });

  test('are read by DuckDB, with their statistics', async () => {
    const path = await result(file(csv), columns, 'parquet');
    expect(await typesOf(path)).toEqual(['DATE', stored]);
    expect(await cellsOf(path)).toEqual(rows);
    const bounds = (name) => `SELECT min(${name})::VARCHAR AS low, max(${name})::VARCHAR AS high FROM '${path}'`;
    expect(
      await duckdb(`SELECT stats_min_value AS low, stats_max_value AS high FROM parquet_metadata('${path}')`),
    ).toEqual(await duckdb(`${bounds('d')} UNION ALL ${bounds('v')}`));
  });
});

test('a decimal past 18 digits widens its column', async () => {
  const path = await result(file('v\n-0.5\n1e20\n'), { v: decimal(2) }, 'parquet');
  expect(await typesOf(path)).toEqual(['DECIMAL(38,2)']);
  expect(await cellsOf(path)).toEqual([{ v: '-0.50' }, { v: '100000000000000000000.00' }]);
});

describe('convert', () => {
  const WIDE = '-1234567890123456789012345678.0123456789';

  test('--keep-types loses neither a type nor a digit', async () => {
    const path = await duckdbParquet(
      `SELECT d::DATE AS d, a::DECIMAL(4,1) AS a, b::DECIMAL(18,2) AS b, c::DECIMAL(38,10) AS c FROM (VALUES
        ('2024-01-05', '-999.9', '9999999999999999.99', '${WIDE}'), ('infinity', '0', '1', '1.5'), (NULL, NULL, NULL, NULL)) t(d, a, b, c)`,
    );
    const keep = { keepTypes: true };
    const copy = await converted(await converted(path, 'avro', keep), 'parquet', keep);
    expect([await typesOf(copy), await cellsOf(copy)]).toEqual([await typesOf(path), await cellsOf(path)]);
    expect(textOf(await converted(path, 'jsonl', keep))).toContain(
      `{"d":"2024-01-05","a":-999.9,"b":9999999999999999.99,"c":${WIDE}}\n{"d":"Infinity","a":0.0,"b":1.00,"c":1.5000000000}`,
    );
    expect(textOf(await converted(path, 'csv', { ...keep, spreadsheet: true }))).toContain(`.99,${WIDE}\n`);
  });

  test('--keep-types reaches into lists', async () => {
    const path = await duckdbParquet(
      `SELECT [DATE '2024-01-05', NULL] AS d, [['${WIDE}', '1.5'], []]::DECIMAL(38,10)[][] AS a, NULL::DECIMAL(4,1)[] AS b`,
    );
    const copy = await converted(await converted(path, 'avro', { keepTypes: true }), 'parquet', { keepTypes: true });
    expect([await typesOf(copy), await cellsOf(copy)]).toEqual([await typesOf(path), await cellsOf(path)]);
  });

  test('--keep-types gives files that differ a type that holds them all', async () => {
    const paths = [
      await duckdbParquet("SELECT 123.4::DECIMAL(4,1) AS a, DATE '2024-01-05' AS d"),
      await duckdbParquet("SELECT 1.234::DECIMAL(4,3) AS a, TIMESTAMP '2024-01-05 10:00:00' AS d"),
    ];
    const types = await typesOf(await converted(paths, 'parquet', { keepTypes: true }));
    expect(types).toEqual(['DECIMAL(6,3)', 'TIMESTAMP WITH TIME ZONE']);
  });

  test('--types takes a scale, or a precision too', async () => {
    const path = file(`d,a,b\n2024-01-05,1.5,${WIDE}\n`);
    const as = (b) => converted(path, 'parquet', { types: new Map(Object.entries({ d: 'date', a: 'decimal(2)', b })) });
    expect(await cellsOf(await as('decimal(38,10)'))).toEqual([{ d: '2024-01-05', a: '1.50', b: WIDE }]);
    await expect(as('decimal(20,10)')).rejects.toThrow('more than 10 digits before the point');
    await expect(as('decimal')).rejects.toThrow('decimal(SCALE)');
  });
});
