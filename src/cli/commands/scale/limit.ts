// Says what limits a job. A run's worker time (its length times its workers) is spent in tasks, waiting for start-up
// or the writer, or idle in a stage. Ideal scaling keeps the sum constant, so the part that grew most is to blame.
import type { RunStats, StageStats } from '../../../engine/stats.js';
import { formatDuration } from '../../../support/units.js';
import { counted, quoted } from '../../../support/wording.js';
import { greatest, PHASES, type Phase, type Timing, total } from './timings.js';

export const GOOD_EFFICIENCY = 0.85;
const NOISY_SPREAD = 0.25;

const PHASE_WORDS: Record<Phase, string> = {
  startup: 'start-up',
  map: 'reading and mapping the input',
  shuffle: 'the shuffle',
  reduce: 'reducing',
  write: 'writing the results',
};

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

function taskTime({ tasks }: StageStats): number {
  return total(tasks, ({ time }) => time);
}

function idleTime(stage: StageStats, { workers, phases }: RunStats): number {
  const span = Math.max(0, stage.start + stage.time - Math.max(stage.start, phases.startup));
  return span * workers - taskTime(stage);
}

function workerTime(run: RunStats): Record<'startup' | 'write' | 'tasks' | 'idle', number> {
  const { workers, phases, time, stages } = run;
  const tasks = total(stages, taskTime);
  const idle = (time - phases.startup - phases.write) * workers - tasks;
  return { startup: phases.startup * workers, write: phases.write * workers, tasks, idle };
}

function phaseShare({ phases, median, workers }: Timing, phase: Phase): string {
  return `${percent(phases[phase] / median)} of the ${formatDuration(median)} on ${counted(workers, 'worker')}`;
}

function serialLimit(timing: Timing, phase: 'startup' | 'write'): string {
  return `The job is limited by ${PHASE_WORDS[phase]}, which takes ${phaseShare(timing, phase)} and which more workers cannot shorten`;
}

function isSequential({ tasks }: StageStats): boolean {
  return tasks
    .toSorted((a, b) => a.start - b.start)
    .every(({ start }, index, sorted) => index === 0 || start >= sorted[index - 1].start + sorted[index - 1].time);
}

function idleLimit(run: RunStats): string {
  const { workers, stages } = run;
  const share = percent(workerTime(run).idle / (run.time * workers));
  const waiting = `The job is limited by waiting: its ${workers} workers are idle in stages for ${share} of the run`;
  // A stage in a loop has an entry for each round.
  const idleById = new Map<number, number>();
  for (const stage of stages) idleById.set(stage.id, (idleById.get(stage.id) ?? 0) + idleTime(stage, run));
  const [id] = greatest([...idleById], ([, idle]) => idle);
  const stage = greatest(
    stages.filter((each) => each.id === id),
    (each) => idleTime(each, run),
  );
  const { tasks } = stage;
  const where = `${waiting}, above all in ${quoted(stage.name)}`;
  if (tasks.length < workers) return `${where}, which has only ${counted(tasks.length, 'task')}`;
  if (isSequential(stage)) return `${where}, whose tasks ran one at a time`;
  const longest = greatest(tasks, ({ time }) => time).time / taskTime(stage);
  if (longest * workers > 1.25) return `${where}, where one task has ${percent(longest)} of the work`;
  return `${where}, where they wait for the driver or for one another`;
}

function explain(baseline: Timing, widest: Timing): string {
  const largest = greatest(PHASES, (phase) => widest.phases[phase]);
  if ((largest === 'startup' || largest === 'write') && widest.phases[largest] > widest.median / 2)
    return serialLimit(widest, largest);
  if (widest === baseline)
    return `The longest phase is ${PHASE_WORDS[largest]}, with ${phaseShare(widest, largest)}; what limits scaling shows only with two worker counts within the machine's cores`;
  if (widest.efficiency >= GOOD_EFFICIENCY)
    return `The job is limited by the number of workers: ${widest.workers} are ${widest.speedup.toFixed(2)} times as fast as ${baseline.workers}, and the longest phase is ${PHASE_WORDS[largest]}`;
  const [before, after] = [workerTime(baseline.typicalRun), workerTime(widest.typicalRun)];
  const cause = greatest(['startup', 'write', 'tasks', 'idle'] as const, (part) => after[part] - before[part]);
  if (cause === 'idle') return idleLimit(widest.typicalRun);
  if (cause !== 'tasks') return serialLimit(widest, cause);
  return `The job is limited by tasks that slow down side by side: together they take ${percent(after.tasks / before.tasks - 1)} longer on ${widest.workers} workers than on ${baseline.workers}, as happens when cores or memory bandwidth are shared, or when each worker has to warm up`;
}

/** The most workers that have a core each, at the partition size that is fastest there. */
export function widestTiming(timings: readonly Timing[]): Timing {
  const { workers } = timings.filter(({ aboveCores }) => !aboveCores).at(-1) ?? timings[0];
  return greatest(
    timings.filter((timing) => timing.workers === workers),
    ({ median }) => -median,
  );
}

/** One sentence, about the widest timing. */
export function whatLimits(timings: readonly Timing[]): string {
  const widest = widestTiming(timings);
  const baseline = timings.find(({ partitionSize }) => partitionSize === widest.partitionSize) as Timing;
  const spread = Math.max(baseline.spread, widest.spread);
  const doubt =
    spread > NOISY_SPREAD ? ` (but repeated runs differ by up to ${percent(spread)}, so this is uncertain)` : '';
  return `${explain(baseline, widest)}${doubt}.`;
}
