import { findings } from '../../../src/cli/commands/scale/findings.js';
import { whatLimits } from '../../../src/cli/commands/scale/limit.js';
import { project } from '../../../src/cli/commands/scale/projections.js';
import { summarise } from '../../../src/cli/commands/scale/timings.js';

/** A made-up run of one stage. `lanes` has the times of each worker's tasks, which follow one another. */
export function trial(lanes: number[][], { startup = 10, write = 0, name = 'read rows', partitionSize = null } = {}) {
  const tasks = lanes.flatMap((times, lane) => {
    let end = startup;
    return times.map((time) => {
      end += time;
      return { worker: lane + 1, start: end - time, time, rowsIn: 10, bytesIn: 100 };
    });
  });
  const map = tasks.reduce((end, { start, time }) => Math.max(end, start + time), 0) - startup;
  const workers = lanes.length;
  const stats = {
    workers,
    time: startup + map + write,
    driverTime: 0,
    rows: 1000,
    bytes: 8000,
    peakMemory: 1e6 * map,
    phases: { startup, map, shuffle: 0, reduce: 0, write },
    stages: [{ id: 1, name, kind: 'map', start: startup, time: map, bytesIn: 57 * 2 ** 20, tasks }],
  };
  return { workers, partitionSize, round: 1, digests: {}, stats };
}

/** Made-up copies that ran side by side. */
export function copies(...times: number[]) {
  return { workers: times.length, partitionSize: null, round: 1, times };
}

export function study(runs, { cores = 2, job = 'made-up', sideBySide = [] } = {}) {
  const distinct = new Map(runs.map((run) => [`${run.partitionSize} ${run.workers}`, run]));
  const timings = summarise([...distinct.values()], runs, cores, sideBySide);
  const machine = { processor: 'Abacus', cores, memory: 2 ** 30, platform: 'linux x64', node: '20.19.0' };
  const about = { job, inputs: [job], flags: [job], rows: 1000, bytes: 8000, date: '2020-01-01T00:00:00.000Z' };
  const derived = { findings: findings(timings, false), projections: project(timings) };
  return {
    ...about,
    ...derived,
    sideBySide,
    repeat: timings[0].runs,
    machine,
    limit: whatLimits(timings),
    timings,
    runs,
  };
}

/** A job over a column `n`, which sums `expression`. */
export function jobSource(expression: string, preamble = '') {
  return `import { defineJob, int, sum } from 'millrace';
${preamble}
export default defineJob({
  name: 'sums',
  inputs: { numbers: { columns: { n: int() } } },
  stages: ({ numbers }) => numbers.derive({ x: (row) => ${expression} }).reduceByKey([], { total: sum('x') }),
});`;
}

export const NUMBERS = `n\n${Array.from({ length: 100 }, (_, n) => `${n}\n`).join('')}`;

/** It writes its process's id to the file `pid`, and never ends. */
export const ENDLESS_JOB = jobSource(
  'spin(row.n)',
  `import { renameSync, writeFileSync } from 'node:fs';
function spin(n) { writeFileSync('pid-', String(process.pid)); renameSync('pid-', 'pid'); for (;;) n++; }`,
);
