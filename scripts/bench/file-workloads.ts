// Parquet, JSON Lines, gzip and folders of small files, in and out.
import { join, resolve } from 'node:path';
import { copyTo, literal } from '../reference/sql.js';
import { gzippedOrders, jsonEvents, ordersInSmallFiles, tpch } from './file-data.js';
import type { Workload } from './workloads.js';

const polars = 'polars_files.py';
export const jobFile = (name: string): string => resolve(`scripts/bench/jobs/${name}.ts`);

const TPCH_QUERIES = {
  q1: {
    tables: ['lineitem'],
    select: `SELECT l_returnflag, l_linestatus, sum(l_quantity) AS sum_qty, sum(l_extendedprice) AS sum_base_price,
      sum(l_extendedprice * (1 - l_discount)) AS sum_disc_price, sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) AS sum_charge,
      avg(l_quantity) AS avg_qty, avg(l_extendedprice) AS avg_price, avg(l_discount) AS avg_disc, count(*) AS count_order
      FROM lineitem WHERE l_shipdate <= DATE '1998-09-02' GROUP BY ALL ORDER BY 1, 2`,
  },
  q3: {
    tables: ['lineitem', 'orders', 'customer'],
    select: `SELECT l_orderkey, o_orderdate, o_shippriority, sum(l_extendedprice * (1 - l_discount)) AS revenue
      FROM customer, orders, lineitem
      WHERE c_mktsegment = 'BUILDING' AND c_custkey = o_custkey AND l_orderkey = o_orderkey
        AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
      GROUP BY ALL ORDER BY revenue DESC, o_orderdate LIMIT 10`,
  },
  q5: {
    tables: ['lineitem', 'orders', 'customer', 'supplier', 'nation', 'region'],
    select: `SELECT n_name, sum(l_extendedprice * (1 - l_discount)) AS revenue
      FROM customer, orders, lineitem, supplier, nation, region
      WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey = s_nationkey
        AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name = 'ASIA'
        AND o_orderdate >= DATE '1994-01-01' AND o_orderdate < DATE '1995-01-01'
      GROUP BY ALL ORDER BY revenue DESC`,
  },
};

function fromParquet(scale: number, target: number): Workload[] {
  return Object.entries(TPCH_QUERIES).map(([query, { tables, select }]) => {
    const pathOf = (folder: string, table: string): string => join(folder, `${table}.parquet`);
    const views = (folder: string): string =>
      tables.map((table) => `${table} AS (FROM ${literal(pathOf(folder, table))})`).join(', ');
    return {
      name: `parquet-${query}-scale-${scale}`,
      job: jobFile(`tpch-${query}`),
      target,
      polars,
      dates: query === 'q3' ? ['o_orderdate'] : [],
      input: () => tpch('parquet', scale),
      args: (folder) => tables.flatMap((table) => ['--input', `${table}=${pathOf(folder, table)}`]),
      sql: (folder, output) => copyTo(`WITH ${views(folder)} ${select}`, output, 'result'),
    };
  });
}

function lateItems(from: 'csv' | 'parquet', to: 'csv' | 'parquet'): Workload {
  const select = 'SELECT * EXCLUDE (l_linenumber, l_shipinstruct, l_comment)';
  return {
    name: `${from}-to-${to}`,
    job: jobFile('late-items'),
    target: 1,
    polars,
    dates: ['l_shipdate', 'l_commitdate', 'l_receiptdate'],
    input: () => join(tpch(from), `lineitem.${from}`),
    args: (path) => [path, '--format', to],
    sql: (path, output) =>
      `COPY (${select} FROM ${literal(path)} WHERE l_shipdate >= DATE '1996-07-01') TO ${literal(join(output, `result.${to}`))}`,
  };
}

function orderTotals(name: string, input: () => string, glob: string, target: number): Workload {
  const select = 'SELECT o_orderpriority, count(*) AS orders, sum(o_totalprice) AS total';
  const sql = (path: string, output: string): string =>
    copyTo(`${select} FROM read_csv(${literal(path + glob)}) GROUP BY ALL`, output, 'result');
  return { name, job: jobFile('order-totals'), target, polars, input, sql };
}

const dailyEvents: Workload = {
  name: 'json-events',
  job: jobFile('daily-events'),
  target: 0.9,
  polars,
  dates: ['window_start'],
  input: jsonEvents,
  sql: (path, output) =>
    copyTo(
      `SELECT created_at::DATE AS window_start, type, count(*) AS events, sum(size) AS size
       FROM read_ndjson(${literal(path)}, columns = { type: 'VARCHAR', size: 'BIGINT', created_at: 'TIMESTAMP' }) GROUP BY ALL`,
      output,
      'result',
    ),
};

export const FILE_WORKLOADS: Workload[] = [
  ...fromParquet(1, 1.5),
  ...fromParquet(5, 1),
  lateItems('parquet', 'csv'),
  lateItems('csv', 'parquet'),
  dailyEvents,
  orderTotals('small-files', ordersInSmallFiles, '/*.csv', 0.7),
  orderTotals('gzip', gzippedOrders, '', 1),
];
