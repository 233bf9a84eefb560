// The jobs of examples/tpch give DuckDB's answers to the SQL beside them, row for row.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import * as tables from '../../examples/tpch/tables.js';
import { runJob } from '../../src/index.js';
import { lacks } from '../support/needs.js';
import { folder } from '../support/scratch.js';

/** At this scale, no answer is empty. */
const SCALE = process.env.MILLRACE_TPCH_SCALE ?? '0.1';
const python = process.env.MILLRACE_PYTHON;
const queries = readFileSync('examples/tpch/queries.sql', 'utf8')
  .split(/^-- q\d+$/m)
  .slice(1);

function comparable(value) {
  if (value instanceof Date || typeof value === 'bigint') return Number(value);
  return typeof value === 'number' ? expect.closeTo(value, 11 - Math.log10(Math.abs(value) || 1)) : value;
}

describe.skipIf(lacks('MILLRACE_PYTHON, with tpchgen-cli', python))('TPC-H', () => {
  const data = folder();
  let connection: DuckDBConnection;
  beforeAll(async () => {
    for (const format of ['csv', 'parquet'])
      execFileSync(join(dirname(python), 'tpchgen-cli'), [format, '-s', SCALE, '--output-dir', data]);
    connection = await (await DuckDBInstance.create()).connect();
    for (const name of Object.keys(tables))
      await connection.run(`CREATE VIEW ${name} AS FROM '${join(data, name)}.parquet'`);
  });

  test.for(Array.from({ length: 22 }, (_, index) => index + 1))('q%i', async (number) => {
    const answer = (await connection.runAndReadAll(queries[number - 1])).getRowObjectsJS();
    expect(Object.values(answer[0])).not.toContain(null);
    const expected = answer.map((row) => Object.entries(row).map(([name, value]) => [name, comparable(value)]));
    const { default: job } = await import(`../../examples/tpch/q${number}.ts`);
    for (const format of ['csv', 'parquet']) {
      const inputs = Object.fromEntries(Object.keys(job.inputs).map((name) => [name, join(data, `${name}.${format}`)]));
      const { outputs, warnings } = await runJob(`examples/tpch/q${number}.ts`, { inputs, workers: 2 });
      expect(outputs.result.map(Object.entries), format).toEqual(expected);
      expect(warnings).toEqual([]);
    }
  });
});
