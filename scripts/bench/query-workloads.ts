// Joins, distinct counts, window functions and text, all from CSV or lines.
import { join } from 'node:path';
import { copyTo, literal, readCsv } from '../reference/sql.js';
import { jobFile } from './file-workloads.js';
import { JOINS, REQUEST, TABLES } from './jobs/queries.js';
import { accessLog, joinTables } from './query-data.js';
import { onTables } from './tpch-workloads.js';
import type { Workload } from './workloads.js';

const common = { target: 0.9, polars: 'polars_queries.py' };

function scanOf(folder: string, table: keyof typeof TABLES): string {
  const typeOf = (name: string): string => (/v/.test(name) ? 'DOUBLE' : /[123]/.test(name) ? 'INTEGER' : 'VARCHAR');
  return readCsv(
    [join(folder, `${table}.csv`)],
    Object.fromEntries(TABLES[table].map((name) => [name, typeOf(name)])),
    'header = true',
  );
}

const h2oJoins = Object.entries(JOINS).map(([query, { table, key, how }]): Workload => {
  const added = TABLES[table]
    .filter((name) => name !== key)
    .map((name) => (name === 'v2' ? name : `y.${name} AS y_${name}`));
  return {
    ...common,
    name: `h2o-join-${query}`,
    job: jobFile('h2o-join'),
    input: joinTables,
    args: (folder) => [
      join(folder, 'x.csv'),
      '--input',
      `y=${join(folder, `${table}.csv`)}`,
      '--param',
      `query=${query}`,
    ],
    sql: (folder, output) =>
      `SET preserve_insertion_order = false;
       ${copyTo(`SELECT x.*, ${added} FROM ${scanOf(folder, 'x')} x ${how} JOIN ${scanOf(folder, table)} y USING (${key})`, output, 'result')}`,
  };
});

function onCsv(name: string, select: string, target = common.target): Workload {
  return { ...common, name, job: jobFile(name), target, ...onTables('csv', select) };
}

const GAPS = `SELECT days, count(*) AS orders
  FROM (SELECT o_orderdate - lag(o_orderdate) OVER (PARTITION BY o_custkey ORDER BY o_orderdate) AS days FROM orders)
  WHERE days IS NOT NULL GROUP BY ALL`;

const log: Workload = {
  ...common,
  name: 'access-log',
  job: jobFile('access-log'),
  input: accessLog,
  sql: (path, output) =>
    copyTo(
      `SELECT r.method, r.status::INT AS status, count(*) AS requests, sum(r.bytes::INT) AS bytes
       FROM (SELECT regexp_extract(line, ${literal(REQUEST.source)}, ['host', 'method', 'status', 'bytes']) AS r
         FROM ${readCsv([path], { line: 'VARCHAR' }, "header = false, delim = '\t', quote = ''")})
       WHERE r.method <> '' GROUP BY ALL`,
      output,
      'result',
    ),
};

export const QUERY_WORKLOADS: Workload[] = [
  ...h2oJoins,
  onCsv('distinct-orders', 'SELECT l_shipmode, count(DISTINCT l_orderkey) AS orders FROM lineitem GROUP BY ALL'),
  onCsv('order-gaps', GAPS),
  onCsv('order-gaps-by-groups', GAPS, 1.5),
  log,
  onCsv('csv-to-csv', "SELECT * EXCLUDE (l_linenumber, l_comment) FROM lineitem WHERE l_shipdate >= DATE '1996-07-01'"),
];
