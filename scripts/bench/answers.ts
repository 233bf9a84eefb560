// Compares contenders' results. Some have ten million rows in no stated order, so DuckDB does the comparing.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { literal } from '../reference/sql.js';

/** Throws unless both folders hold the same rows, in any order: text exactly, and numbers to 1e-9. */
export async function checkSameAnswers(ours: string, theirs: string, dates: readonly string[] = []): Promise<void> {
  const instance = await DuckDBInstance.create(':memory:');
  const connection = await instance.connect();
  await connection.run("SET TimeZone = 'UTC'");
  const rowsOf = async (sql: string): Promise<unknown[][]> => (await connection.runAndReadAll(sql)).getRows();
  for (const file of readdirSync(ours)) {
    const asTimes = dates.map((name) => `"${name}"::TIMESTAMP AS "${name}"`).join(', ');
    const [a, b] = [ours, theirs].map((folder) => {
      const path = literal(join(folder, file));
      const rows = file.endsWith('.parquet')
        ? `read_parquet(${path})`
        : `read_csv(${path}, header = true, auto_type_candidates = ['DOUBLE'])`;
      return dates.length > 0 ? `(SELECT * REPLACE (${asTimes}) FROM ${rows})` : rows;
    });
    const tests = (await rowsOf(`DESCRIBE FROM ${a}`)).map(([name, type]) =>
      type === 'DOUBLE'
        ? `coalesce(abs(a."${name}" - b."${name}") <= 1e-9 * greatest(1, abs(a."${name}")), a."${name}" IS NOT DISTINCT FROM b."${name}")`
        : `a."${name}" IS NOT DISTINCT FROM b."${name}"`,
    );
    const [[rows, differing]] = await rowsOf(
      `SELECT count(*), count(*) FILTER (NOT (${tests.join(' AND ')}))
       FROM (FROM ${a} ORDER BY ALL) a POSITIONAL JOIN (FROM ${b} ORDER BY ALL) b`,
    );
    if (rows === 0n || differing !== 0n)
      throw new Error(`${file}: ${differing} of ${rows} rows differ between ${ours} and ${theirs}`);
  }
  connection.closeSync();
  instance.closeSync();
}

function digestOf(path: string): string {
  const hash = createHash('sha256');
  const file = openSync(path, 'r');
  const buffer = Buffer.allocUnsafe(1 << 20);
  for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer))
    hash.update(buffer.subarray(0, length));
  closeSync(file);
  return hash.digest('hex');
}

export function checkSameBytes(one: string, other: string): void {
  for (const file of readdirSync(one)) {
    if (digestOf(join(one, file)) !== digestOf(join(other, file)))
      throw new Error(`${file} differs between ${one} and ${other}`);
  }
}
