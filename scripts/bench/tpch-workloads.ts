// The 22 queries of examples/tpch.
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { copyTo, literal, readCsv } from '../reference/sql.js';
import { tpch } from './file-data.js';
import type { Workload } from './workloads.js';

type Format = 'csv' | 'parquet';

const TABLES = ['lineitem', 'orders', 'customer', 'part', 'partsupp', 'supplier', 'nation', 'region'];
const QUERIES = readFileSync('examples/tpch/queries.sql', 'utf8')
  .split(/^-- q\d+$/m)
  .slice(1);

function sqlType(name: string): string {
  if (/(quantity|price|discount|tax|acctbal|supplycost)$/.test(name)) return 'DECIMAL(15, 2)';
  return /(key|size|availqty|shippriority|linenumber)$/.test(name) ? 'BIGINT' : /date$/.test(name) ? 'DATE' : 'VARCHAR';
}

function headerOf(path: string): string[] {
  const [file, top] = [openSync(path, 'r'), Buffer.alloc(1024)];
  readSync(file, top);
  closeSync(file);
  return top.toString().split('\n')[0].split(',');
}

function scanOf(path: string, format: Format): string {
  if (format === 'parquet') return literal(path);
  return readCsv(
    [path],
    Object.fromEntries(headerOf(path).map((name) => [name, sqlType(name)])),
    `header = true, quote = '"'`,
  );
}

/** A workload whose inputs are the tables that its SQL names. */
export function onTables(format: Format, select: string, scale = 1): Pick<Workload, 'input' | 'args' | 'sql'> {
  const tables = TABLES.filter((table) => new RegExp(`(FROM|JOIN) ${table}\\b`).test(select));
  const pathOf = (folder: string, table: string): string => join(folder, `${table}.${format}`);
  return {
    input: () => tpch(format, scale),
    args: (folder) => tables.flatMap((table) => ['--input', `${table}=${pathOf(folder, table)}`]),
    sql: (folder, output) =>
      [
        ...tables.map((table) => `CREATE VIEW ${table} AS FROM ${scanOf(pathOf(folder, table), format)}`),
        copyTo(select, output, 'result'),
      ].join(';\n'),
  };
}

export function tpchWorkloads(format: Format, target?: number): Workload[] {
  return QUERIES.map((sql, index) => ({
    name: `tpch-${format}-q${index + 1}`,
    job: resolve(`examples/tpch/q${index + 1}.ts`),
    target,
    polars: 'polars_tpch.py',
    ...onTables(format, sql.trim().replace(/;$/, '')),
  }));
}
