import { readFileSync } from 'node:fs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { bigint, bool, count, float, int, text, timestamp } from '../../../src/index.js';
import { file, folder } from '../../support/scratch.js';
import { converted, duckdb, duckdbParquet, rowsAt, rowsIn, scan, written } from './helpers.js';

const MANY = `SELECT range AS id, (range % 7)::INT AS small, CASE WHEN range % 5 > 0 THEN range / 4 END AS part,
  'é' || range AS name, CASE WHEN range % 3 > 0 THEN 'k' || range % 11 END AS kind, range % 2 = 0 AS even FROM range(10000)`;
const MANY_COLUMNS = {
  id: int(),
  small: int(),
  part: float().nullable(),
  name: text(),
  kind: text().nullable(),
  even: bool(),
};
const many = Array.from({ length: 10_000 }, (_, id) => ({
  id,
  small: id % 7,
  part: id % 5 ? id / 4 : null,
  name: `é${id}`,
  kind: id % 3 ? `k${id % 11}` : null,
  even: id % 2 === 0,
}));

describe("reading DuckDB's files", () => {
  test.for(['snappy', 'gzip', 'zstd', 'uncompressed', 'zstd, PARQUET_VERSION v2'])('%s', async (codec) => {
    const { rows, stats } = await scan(
      await duckdbParquet(MANY, `ROW_GROUP_SIZE 4096, COMPRESSION ${codec}`),
      MANY_COLUMNS,
    );
    expect(rows).toEqual(many);
    expect(stats.stages[0].tasks).toHaveLength(1);
  });

  const moment = Date.UTC(2024, 2, 1, 10, 30);
  test.for([
    ["DATE '1969-12-31'", timestamp(), -86_400_000],
    ["DATE '2024-03-01'", text(), '2024-03-01'],
    ["TIMESTAMP '2024-03-01 10:30:00.123456'", timestamp(), moment + 123.456],
    ["TIMESTAMP '2024-03-01 10:30:00.123456'", text(), '2024-03-01T10:30:00.123456Z'],
    ["TIMESTAMP '9999-12-31 23:59:59'", timestamp(), Date.UTC(9999, 11, 31, 23, 59, 59)],
    ["TIMESTAMP_MS '2024-03-01 10:30:00.123'", timestamp(), moment + 123],
    ["TIMESTAMP_NS '2024-03-01 10:30:00.1235'", timestamp(), moment + 123.5],
    ["TIMESTAMPTZ '2024-03-01 12:30:00+02'", timestamp({ unit: 'seconds' }), moment],
    ['1709289000', timestamp({ unit: 'seconds' }), moment],
    ["TIME '13:05:00'", text(), '13:05:00.000'],
    ['0.3::DECIMAL(4,1)', float(), 0.3],
    ['-1.15::DECIMAL(18,3)', float(), -1.15],
    ['31::DECIMAL(18,3)', int(), 31],
    ['-12345678901234567890.123::DECIMAL(38,3)', text(), '-12345678901234567890.123'],
    ['12345678901234567891::DECIMAL(38,0)', bigint(), 12345678901234567891n],
    ['-9007199254740993', bigint(), -9007199254740993n],
    ['-9007199254740991', int(), -9007199254740991],
    ['18446744073709551615::UBIGINT', bigint(), 18446744073709551615n],
    ['4294967295::UINTEGER', int(), 4294967295],
    ['31::DOUBLE', int(), 31],
    ["'0000010'", int(), 10],
    ["''", text(), ''],
    ["'00112233-4455-6677-8899-aabbccddeeff'::UUID", text(), '00112233-4455-6677-8899-aabbccddeeff'],
    ['[1, NULL, 9007199254740993]', text(), '[1,null,9007199254740993]'],
    ["{'a': 1, 'b': ['x']}", text(), '{"a":1,"b":["x"]}'],
  ] as const)('%s', async ([value, type, expected]) => {
    const path = await duckdbParquet(`SELECT CASE WHEN range <> 1 THEN ${value} END AS v FROM range(3)`);
    expect((await rowsAt(path, { v: type.nullable() })).map(({ v }) => v)).toEqual([expected, null, expected]);
  });

  test.for([
    ['9007199254740993', int(), /row 1: .*bigint\(\) or text\(\)/],
    ['1.5::DOUBLE', int(), /row 1: .*not a whole number/],
    ['NULL::INT', int(), /row 1: .*\.nullable\(\)/],
    ["'NaN'::DOUBLE", float(), /row 1: .*\.nullable\(\)/],
    ["'\\xFF'::BLOB", text(), /row 1: .*not text/],
    ["DATE '2024-03-01'", int(), /row 1: .*int\(\) cannot hold/],
  ] as const)('%s is refused', async ([value, type, message]) => {
    await expect(rowsAt(await duckdbParquet(`SELECT ${value} AS v`), { v: type })).rejects.toThrow(message);
  });

  test('bad rows are numbered across row groups, and can be skipped', async () => {
    const path = await duckdbParquet(
      "SELECT nullif(range, 5000) AS id, 'x' AS t FROM range(6000)",
      'ROW_GROUP_SIZE 2048',
    );
    await expect(rowsAt(path, { id: int() })).rejects.toThrow('input.parquet, row 5001');
    const rows = await rowsAt(path, { id: int(), t: text() }, { onBadRow: 'skip' });
    expect(rows.slice(4999, 5001)).toEqual([
      { id: 4999, t: 'x' },
      { id: 5001, t: 'x' },
    ]);
  });

  test('columns are bound as in CSV', async () => {
    const path = await duckdbParquet('SELECT 1 AS "Vault Id"');
    expect(await rowsAt(path, { vault_id: int(), other: text().optional() })).toEqual([{ vault_id: 1, other: null }]);
    expect(await rowsAt(path, {}, { stages: (rows) => rows.reduceByKey([], { n: count() }) })).toEqual([{ n: 1 }]);
    await expect(rowsAt(path, { vaults: int().nullable() })).rejects.toThrow('no column "vaults"');
  });

  test('damage is an error, unless it is in a column that is not read', async () => {
    const path = await duckdbParquet(MANY, 'COMPRESSION gzip');
    const bytes = readFileSync(path);
    await expect(rowsIn(bytes.subarray(0, -100), MANY_COLUMNS)).rejects.toThrow('Parquet file is damaged or cut short');
    bytes.fill(0, 200, 300);
    await expect(rowsIn(bytes, { id: int() })).rejects.toThrow('Parquet file is damaged');
    expect(await rowsIn(bytes, { small: int() })).toHaveLength(10_000);
  });
});

test.for(['PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY', 'DELTA_LENGTH_BYTE_ARRAY'] as const)(
  'text as %s',
  async (encoding) => {
    const data = ['apple', 'applet', '', null, 'apply', 'pear'];
    const bytes = Buffer.from(parquetWriteBuffer({ columnData: [{ name: 't', type: 'STRING', data, encoding }] }));
    const columns = { t: text().nullable() };
    expect((await rowsIn(bytes, columns)).map(({ t }) => t)).toEqual(data);
    expect(await rowsIn(bytes, columns, { stages: (rows) => rows.distinct('t') })).toHaveLength(data.length);
  },
);

describe('DuckDB reading ours', () => {
  const typesOf = async (path) =>
    Object.fromEntries((await duckdb(`DESCRIBE FROM '${path}'`)).map((row) => [row.column_name, row.column_type]));

  test('types are inferred from all the values', async () => {
    const row = { i: 1, f: 1, big: -(2n ** 63n), wide: -(10n ** 30n), t: 'é', b: true, d: new Date(5), l: [1.5, null] };
    const other = { f: 0.5, l: [], 'a.b c': { x: 1n }, mixed: 1, nested: [['a'], []], huge: 10n ** 40n };
    const path = await written([row, other, { mixed: 'x', none: null }], 'parquet');
    expect(await typesOf(path)).toEqual({
      ...{ i: 'BIGINT', f: 'DOUBLE', big: 'BIGINT', wide: 'DECIMAL(38,0)', t: 'VARCHAR', b: 'BOOLEAN' },
      ...{ d: 'TIMESTAMP WITH TIME ZONE', l: 'DOUBLE[]', 'a.b c': 'VARCHAR', mixed: 'VARCHAR', nested: 'VARCHAR[][]' },
      ...{ huge: 'VARCHAR', none: 'VARCHAR' },
    });
    expect(await duckdb(`SELECT * REPLACE (wide::VARCHAR AS wide) FROM '${path}'`)).toMatchObject([
      { ...row, i: 1n, wide: String(row.wide) },
      { ...other, 'a.b c': '{"x":1}', mixed: '1', huge: String(other.huge), i: null },
      { mixed: 'x', l: null },
    ]);
  });

  test('an empty result keeps its declared types', async () => {
    const columns = { a: int(), b: float(), c: timestamp() };
    const { files } = await scan(file('a,b,c\n'), columns, { format: 'parquet', output: folder() });
    expect(await typesOf(files.result)).toEqual({ a: 'BIGINT', b: 'DOUBLE', c: 'TIMESTAMP WITH TIME ZONE' });
    expect(await rowsAt(files.result, columns)).toEqual([]);
  });

  test('a conversion keeps values and types', async () => {
    const source = await duckdbParquet(
      `SELECT *, [id, 2] AS list, make_timestamptz(1700000000000001 + id) AS at, 9007199254740993 + id AS big FROM (${MANY})`,
    );
    const path = await converted(await converted(source, 'avro'), 'parquet');
    expect(await typesOf(path)).toEqual({ ...(await typesOf(source)), small: 'BIGINT' });
    expect(await duckdb(`FROM '${source}' EXCEPT FROM '${path}'`)).toEqual([]);
  });

  test.for(['parquet', 'avro'])('%s bytes depend only on the rows', async (format) => {
    const source = file(`n\n${Array.from({ length: 120_000 }, (_, n) => n).join('\n')}`);
    const [a, b] = [await converted(source, format), await converted(source, format, { partitionSize: '50KiB' })];
    expect(readFileSync(a).equals(readFileSync(b))).toBe(true);
    const found = await rowsAt(a, { n: int() }, { partitionSize: '200KiB' });
    expect([found.length, found.every(({ n }, index) => n === index)]).toEqual([120_000, true]);
  });
});
