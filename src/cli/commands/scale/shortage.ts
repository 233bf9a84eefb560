// Finds the stage whose tasks are too few to keep the workers busy.
import type { RunStats } from '../../../engine/stats.js';
import { formatSize, GiB } from '../../../support/units.js';
import { replay, replayStage } from './replay.js';
import { greatest, total } from './timings.js';

/** With this many, the last task of a stage keeps the other workers waiting for little of it. */
const TASKS_PER_WORKER = 4;
/** The share of the run that a shortage must cost to be worth a word. */
const NOTABLE_LOSS = 0.1;

export interface Shortage {
  readonly stage: string;
  readonly tasks: number;
  /** In bytes. Null for a reduce stage, whose tasks also follow from its keys. */
  readonly betterPartitionSize: number | null;
}

export function findShortage(run: RunStats, workers: number): Shortage | null {
  const wanted = TASKS_PER_WORKER * workers;
  const short = run.stages.filter(({ tasks }) => tasks.length < wanted);
  if (short.length === 0) return null;
  // A stage in a loop has an entry for each round.
  const losses = new Map<number, number>();
  for (const stage of short) {
    const loss = replayStage(stage, workers) - total(stage.tasks, ({ time }) => time) / workers;
    losses.set(stage.id, (losses.get(stage.id) ?? 0) + loss);
  }
  const lossOf = ({ id }: { id: number }): number => losses.get(id) as number;
  const worst = greatest(short, lossOf);
  if (lossOf(worst) < NOTABLE_LOSS * replay(run, workers).total) return null;
  const size = Math.min(GiB, 2 ** Math.floor(Math.log2(worst.bytesIn / wanted)));
  const helps = worst.kind === 'map' && size >= 1;
  return { stage: worst.name, tasks: worst.tasks.length, betterPartitionSize: helps ? size : null };
}

export function sizeFlag(bytes: number): string {
  return `--partition-size ${formatSize(bytes).replace(' ', '')}`;
}
