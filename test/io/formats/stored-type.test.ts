import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convertFiles } from '../../../src/cli/commands/convert/convert.js';
import { bigint, count, float, int, mean, timestamp } from '../../../src/index.js';
import { file, folder } from '../../support/scratch.js';
import { duckdb, duckdbParquet, scan } from './helpers.js';

const COLUMNS = { price: float(), n: int(), id: bigint(), at: timestamp().nullable() };

async function warningsOf(format, stages) {
  return (await scan(file('price,n,id,at\n2.5,2,1,\n'), COLUMNS, { stages, format, output: folder() })).warnings;
}

async function convert(path, options = {}) {
  const target = join(folder(), 'result.parquet');
  const { warnings } = await convertFiles({ paths: [path], file: target, workers: 0, ...options });
  return { warnings, types: (await duckdb(`DESCRIBE FROM '${target}'`)).map((column) => column.column_type) };
}

const derived = (rows) =>
  rows.derive({
    total: (row) => row.price * row.n,
    half: (row) => row.price / 2,
    none: () => null,
    list: (row) => [row.n * 2],
    copied: (row) => [row.n],
    name: (row) => `n${row.n}`,
  });

test.for(['parquet', 'avro'])('%s warns once of the types that come from the values', async (format) => {
  expect(await warningsOf(format, derived)).toEqual([
    expect.stringMatching(/output "result", the type of "total", "half", "none", "list" comes from the values.*cast\(/),
  ]);
});

test('declared types, reducers and text formats cause no warning', async () => {
  expect(await warningsOf('parquet', (rows) => rows)).toEqual([]);
  expect(await warningsOf('avro', (rows) => rows.reduceByKey(['id'], { n: count(), price: mean('price') }))).toEqual(
    [],
  );
  expect(await warningsOf('jsonl', derived)).toEqual([]);
});

test('convert names --types', async () => {
  const path = file('{"total":5}\n');
  expect((await convert(path)).warnings).toEqual([expect.stringMatching(/"total".*--types/)]);
  expect(await convert(path, { types: new Map([['total', 'float']]) })).toEqual({ warnings: [], types: ['DOUBLE'] });
});

test('convert keeps the stored type of the items of a list', async () => {
  const path = await duckdbParquet('SELECT [1]::DOUBLE[] AS a, []::INT[][] AS b, NULL::VARCHAR[] AS c');
  expect(await convert(path)).toEqual({ warnings: [], types: ['DOUBLE[]', 'BIGINT[][]', 'VARCHAR[]'] });
});
