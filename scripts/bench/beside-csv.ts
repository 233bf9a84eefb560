// Formats that are held against our own time for the same rows as CSV.
import { join, resolve } from 'node:path';
import { checkSameAnswers } from './answers.js';
import { kept } from './data.js';
import { alignedOrders, tpch } from './file-data.js';
import { CLI, millrace, race, run } from './measure.js';
import { against, cost, printRow, startTable } from './report.js';

interface BesideCsv {
  readonly name: string;
  readonly job: string;
  csv(): string;
  input(): string;
}

const MOST_OVER_CSV = 2;
const ORDER_TOTALS = resolve('scripts/bench/jobs/order-totals.ts');
const ORDER_TYPES = 'o_orderkey=int,o_custkey=int,o_totalprice=float,o_orderdate=timestamp,o_shippriority=int';

const ordersCsv = (): string => join(tpch('csv'), 'orders.csv');

const avroOrders: BesideCsv = {
  name: 'avro',
  job: ORDER_TOTALS,
  csv: ordersCsv,
  input: () =>
    kept('orders.avro', (path) =>
      run([process.execPath, CLI, 'convert', ordersCsv(), '--output', path, '--types', ORDER_TYPES]),
    ),
};

export const BESIDE_CSV: BesideCsv[] = [
  avroOrders,
  { name: 'aligned', job: ORDER_TOTALS, csv: ordersCsv, input: alignedOrders },
];

export async function compareWithCsv(workloads: readonly BesideCsv[], repeat: number): Promise<void> {
  if (workloads.length === 0) return;
  startTable(`The same rows as CSV: medians of ${repeat} runs`, 'Workload', 'This format', 'CSV', 'Ratio', 'Target');
  for (const { name, job, csv, input } of workloads) {
    const [other, plain] = race([millrace(name, job, input()), millrace(`${name} as CSV`, job, csv())], repeat);
    await checkSameAnswers(plain.output, other.output);
    printRow(name, cost(other), cost(plain), ...against(other.seconds / plain.seconds, 'at most', MOST_OVER_CSV));
  }
}
