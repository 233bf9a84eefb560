import { replay } from './replay.js';
import { findShortage, type Shortage } from './shortage.js';
import type { Timing } from './timings.js';

const PROJECTED_CORES = [8, 16, 32, 64];

/** Not measured, but replayed from the baseline's median run. Times are in milliseconds. */
export interface Projection {
  readonly cores: number;
  readonly partitionSize: number | null;
  readonly time: number;
  readonly speedup: number;
  readonly stagesTime: number;
  readonly stagesSpeedup: number;
  readonly shortage: Shortage | null;
}

/** The tasks of workers that took turns on a core include their waits, so those are not replayed. */
export function project(timings: readonly Timing[]): Projection[] {
  const baselines = timings.filter(({ workers, aboveCores }) => workers === timings[0].workers && !aboveCores);
  return baselines.flatMap(({ workers, partitionSize, typicalRun }) => {
    const before = replay(typicalRun, workers);
    return PROJECTED_CORES.filter((cores) => cores > workers).map((cores) => {
      const after = replay(typicalRun, cores);
      return {
        cores,
        partitionSize,
        time: after.total,
        speedup: before.total / after.total,
        stagesTime: after.stages,
        stagesSpeedup: after.stages > 0 ? before.stages / after.stages : 1,
        shortage: findShortage(typicalRun, cores),
      };
    });
  });
}
