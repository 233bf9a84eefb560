// Projects a measured run onto another number of cores. Nothing is run, and each task takes as long as it did.
import type { RunStats, StageStats } from '../../../engine/stats.js';

/** In milliseconds. */
export interface Replay {
  /** The stages' tasks alone. */
  readonly stages: number;
  /** With all the time in which no task ran, such as start-up and writing. */
  readonly total: number;
}

/** Tasks are recorded in the order in which the driver gives them out, and each goes to the first core that is free. */
export function replayStage({ tasks }: StageStats, cores: number): number {
  const busyUntil = new Array<number>(cores).fill(0);
  for (const { time } of tasks) busyUntil[busyUntil.indexOf(Math.min(...busyUntil))] += time;
  return Math.max(...busyUntil);
}

function timeWithoutTasks(run: RunStats): number {
  let [idle, reached] = [0, 0];
  for (const { start, time } of run.stages.flatMap(({ tasks }) => tasks).sort((a, b) => a.start - b.start)) {
    idle += Math.max(0, start - reached);
    reached = Math.max(reached, start + time);
  }
  return idle + run.time - reached;
}

export function replay(run: RunStats, cores: number): Replay {
  const stages = run.stages.reduce((sum, stage) => sum + replayStage(stage, cores), 0);
  // No run is shorter than its driver's own work. In-process, though, that figure includes the tasks.
  const driver = run.workers > 0 ? (run.stages[0]?.start ?? 0) + run.driverTime : 0;
  return { stages, total: Math.max(driver, stages + timeWithoutTasks(run)) };
}
