import { mkdir } from 'node:fs/promises';
import type { ReferenceJob } from './job.js';

const jobs: Record<string, () => Promise<{ default: ReferenceJob }>> = {
  'vault-failures': () => import('./jobs/vault-failures.js'),
  'failure-ranking': () => import('./jobs/failure-ranking.js'),
  'vault-temperature': () => import('./jobs/vault-temperature.js'),
  'vault-ranking': () => import('./jobs/vault-ranking.js'),
  'recent-failures': () => import('./jobs/recent-failures.js'),
  'drive-clusters': () => import('./jobs/drive-clusters.js'),
  'peak-load-houses': () => import('./jobs/peak-load-houses.js'),
  'slot-consumption': () => import('./jobs/slot-consumption.js'),
  'tariff-ranking': () => import('./jobs/tariff-ranking.js'),
  'cpu-distribution': () => import('./jobs/cpu-distribution.js'),
  'maintenance-loss': () => import('./jobs/maintenance-loss.js'),
  'tasks-per-job': () => import('./jobs/tasks-per-job.js'),
  'word-count': () => import('./jobs/word-count.js'),
  'station-temperatures': () => import('./jobs/station-temperatures.js'),
};

/** Writes `<output>/<name>.csv` for each output of a job. An input is a file or a folder, and may be gzipped. */
export async function runReference(
  job: string,
  inputs: Record<string, string>,
  params: Record<string, string>,
  options: { output: string; threads?: number },
): Promise<void> {
  if (!Object.hasOwn(jobs, job)) throw new Error(`There is no reference for the job ${job}`);
  const { defaults, run } = (await jobs[job]()).default;
  for (const name of Object.keys(params)) {
    if (!Object.hasOwn(defaults, name)) throw new Error(`${job} has no param ${name}`);
  }
  await mkdir(options.output, { recursive: true });
  await run({ inputs, params: { ...defaults, ...params }, ...options });
}

/** The script that `runReference` runs with the default params, for the benchmark to time in any DuckDB. */
export async function referenceSql(job: string, inputs: Record<string, string>, output: string): Promise<string> {
  const { defaults, sql } = (await jobs[job]()).default;
  if (!sql) throw new Error(`${job} is not stated in SQL`);
  return sql({ inputs, params: defaults, output });
}
