// Parquet under a small budget, in and out, at one size and at ten times that.
import { join } from 'node:path';
import { kept } from './data.js';
import { tpch } from './file-data.js';
import { jobFile } from './file-workloads.js';
import { millrace, race, run } from './measure.js';
import { pythonTool } from './python.js';
import { against, cost, printRow, startTable } from './report.js';

const BUDGET_MEBIBYTES = 256;
const ONE_GROUP = `import sys, pyarrow.parquet as pq
rows = int(sys.argv[3])
pq.write_table(pq.read_table(sys.argv[1]).slice(0, rows), sys.argv[2], row_group_size=rows)`;

function inOneRowGroup(rows: number): string {
  return kept(`lineitem-${rows}-in-one-group.parquet`, (path) =>
    run([pythonTool('python'), '-c', ONE_GROUP, join(tpch('parquet'), 'lineitem.parquet'), path, `${rows}`]),
  );
}

export async function measureFileMemory(repeat: number): Promise<void> {
  const title = `One row group under --memory ${BUDGET_MEBIBYTES}MiB: median times of ${repeat} runs, and the highest peak`;
  startTable(title, 'Work', '600,000 rows', '6 million rows', 'Peak MiB', 'Target');
  for (const [what, job, format] of [
    ['TPC-H Q1', 'tpch-q1', 'csv'],
    ['Filter, and write Parquet', 'late-items', 'parquet'],
  ]) {
    const flags = ['--memory', `${BUDGET_MEBIBYTES}MiB`, '--format', format];
    const [small, large] = race(
      [600_000, 6_000_000].map((rows) => millrace(`${job}-${rows}`, jobFile(job), inOneRowGroup(rows), ...flags)),
      repeat,
    );
    printRow(what, cost(small), cost(large), ...against(large.mebibytes, 'at most', BUDGET_MEBIBYTES, 0));
  }
}
