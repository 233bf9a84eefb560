import { resolve } from 'node:path';
import { referenceSql } from '../reference/reference.js';
import { copyTo, readCsv } from '../reference/sql.js';
import { drives, generated, generatedParts, groupby, measurements, plugs } from './data.js';

export interface Workload {
  readonly name: string;
  /** A shipped job's name, or a job file. */
  readonly job: string;
  /** The most that our time may be, over that of the fastest peer. */
  readonly target?: number;
  readonly spark?: boolean;
  /** The file in `peers/` that has it for Polars, if not `polars_jobs.py`. */
  readonly polars?: string;
  /** Columns of the result that we write as times, and the peers as dates. */
  readonly dates?: readonly string[];
  input(): string;
  /** What follows the job on our command line, if not just the input. */
  args?(input: string): string[];
  sql(input: string, output: string): string | Promise<string>;
}

function shipped(name: string, inputName: string, input: () => string, target = 0.8, spark = false): Workload {
  return {
    name,
    job: name,
    target,
    spark,
    input,
    sql: (path, output) => referenceSql(name, { [inputName]: path }, output),
  };
}

export function h2oJob(query: string): string {
  return resolve(`scripts/bench/jobs/h2o-${query}.ts`);
}

const H2O_TYPES = {
  id1: 'VARCHAR',
  id2: 'VARCHAR',
  id3: 'VARCHAR',
  id4: 'INTEGER',
  id5: 'INTEGER',
  id6: 'INTEGER',
  v1: 'INTEGER',
  v2: 'INTEGER',
  v3: 'DOUBLE',
};

function h2o(query: string, select: string, target = 0.8, spark = false): Workload {
  const sql = (path: string, output: string): string =>
    `SET preserve_insertion_order = false;
     ${copyTo(`WITH x AS (FROM ${readCsv([path], H2O_TYPES, 'header = true')}) ${select}`, output, 'result')}`;
  return { name: `h2o-${query}`, job: h2oJob(query), target, spark, input: groupby, sql };
}

const machineEvents = (): string => generated('machine-events', 3_000_000);

export const WORKLOADS: Workload[] = [
  shipped('vault-failures', 'drives', drives, 0.5, true),
  shipped('vault-temperature', 'drives', drives, 0.5),
  shipped('failure-ranking', 'drives', drives),
  shipped('vault-ranking', 'drives', drives),
  shipped('recent-failures', 'drives', drives),
  shipped('peak-load-houses', 'readings', plugs, 0.5, true),
  shipped('slot-consumption', 'readings', plugs),
  shipped('tariff-ranking', 'readings', plugs),
  shipped('cpu-distribution', 'machine_events', machineEvents),
  shipped('maintenance-loss', 'machine_events', machineEvents),
  shipped('tasks-per-job', 'task_events', () => generatedParts('task-events', 10, 450_000)),
  shipped('word-count', 'text', () => generated('text', 2_000_000)),
  shipped('station-temperatures', 'measurements', measurements, 0.5),
  h2o('q1', 'SELECT id1, sum(v1) AS v1 FROM x GROUP BY ALL', 0.5, true),
  h2o('q2', 'SELECT id1, id2, sum(v1) AS v1 FROM x GROUP BY ALL', 0.5),
  h2o('q3', 'SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY ALL'),
  h2o('q4', 'SELECT id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3 FROM x GROUP BY ALL', 0.5),
  h2o('q5', 'SELECT id6, sum(v1) AS v1, sum(v2) AS v2, sum(v3) AS v3 FROM x GROUP BY ALL'),
  h2o('q6', 'SELECT id4, id5, quantile_cont(v3, 0.5) AS median_v3, stddev(v3) AS sd_v3 FROM x GROUP BY ALL'),
  h2o('q7', 'SELECT id3, max(v1) - min(v2) AS range_v1_v2 FROM x GROUP BY ALL'),
  h2o('q8', 'SELECT id6, unnest(top) AS largest2_v3 FROM (SELECT id6, max(v3, 2) AS top FROM x GROUP BY ALL)'),
  h2o('q9', 'SELECT id2, id4, pow(corr(v1, v2), 2) AS r2 FROM x GROUP BY ALL'),
  h2o('q10', 'SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS v3, count(*) AS count FROM x GROUP BY ALL'),
];
