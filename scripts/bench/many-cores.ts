// What the tasks of each workload would gain on more cores than this machine has. It is a projection.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replay } from '../../src/cli/commands/scale/replay.js';
import type { RunStats } from '../../src/engine/stats.js';
import { MiB } from '../../src/support/units.js';
import { millrace, race, WORK } from './measure.js';
import { against, printRow, startTable } from './report.js';
import type { Workload } from './workloads.js';

const CORES = 16;

export function projectToManyCores(workloads: readonly Workload[]): void {
  startTable(
    `The tasks of one run on one worker, replayed on ${CORES} cores`,
    'Workload',
    'MiB',
    'Tasks',
    'Gain',
    'Target',
  );
  const statsFile = join(WORK, 'stats.json');
  for (const { name, job, input, args = (path: string) => [path] } of workloads) {
    race([millrace('millrace', job, ...args(input()), '--workers', '1', '--stats', statsFile)], 1);
    const run: RunStats = JSON.parse(readFileSync(statsFile, 'utf8'));
    if (run.bytes <= 50 * MiB) continue;
    const tasks = run.stages.reduce((sum, stage) => sum + stage.tasks.length, 0);
    const gain = replay(run, 1).stages / replay(run, CORES).stages;
    printRow(name, `${Math.round(run.bytes / MiB)}`, `${tasks}`, ...against(gain, 'at least', 13, 1));
  }
}
