// From single runs to the figures of each configuration.
import type { RunStats } from '../../../engine/stats.js';
import type { SideBySide } from './ceiling.js';
import { type Configuration, isSame } from './schedule.js';
import type { Trial } from './trials.js';

export const PHASES = ['startup', 'map', 'shuffle', 'reduce', 'write'] as const;
export type Phase = (typeof PHASES)[number];

/** Times are in milliseconds. */
export interface Timing extends Configuration {
  readonly aboveCores: boolean;
  readonly runs: number;
  readonly median: number;
  readonly min: number;
  readonly max: number;
  /** The range, as a share of the median. */
  readonly spread: number;
  readonly rowsPerSecond: number;
  readonly bytesPerSecond: number;
  /** Against the fewest workers at the same partition size. */
  readonly speedup: number;
  readonly efficiency: number;
  readonly serialFraction: number | null;
  readonly peakMemory: number;
  /** Those of the median run, so they add up to `median`. */
  readonly phases: Record<Phase, number>;
  /** What as many separate processes gained over the baseline's number of them. Null if that was not measured. */
  readonly ceiling: number | null;
  /** The median run, or the faster of the two in the middle. */
  readonly typicalRun: RunStats;
}

export function total<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + amount(item), 0);
}

export function greatest<Item>(items: readonly Item[], amount: (item: Item) => number): Item {
  return items.reduce((best, item) => (amount(item) > amount(best) ? item : best));
}

/** Amdahl's law, solved for the serial share. With a baseline of one worker, this is the Karp-Flatt metric. */
export function serialFraction(speedup: number, workers: number, baseline: number): number | null {
  const divisor = speedup * (1 - 1 / workers) - (1 - 1 / baseline);
  return workers > baseline && divisor > 0 ? (1 / baseline - speedup / workers) / divisor : null;
}

/** One run, or two if their number is even. */
function middleOf<Item>(sorted: readonly Item[]): Item[] {
  return sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1);
}

function mean<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return total(items, amount) / items.length;
}

/** `configurations` are in order of their worker counts within each partition size. */
export function summarise(
  configurations: readonly Configuration[],
  trials: readonly Trial[],
  cores: number,
  sideBySide: readonly SideBySide[],
): Timing[] {
  const runsOf = (configuration: Configuration): RunStats[] =>
    trials
      .filter((trial) => isSame(trial, configuration))
      .map(({ stats }) => stats)
      .sort((a, b) => a.time - b.time);
  /** The runs that its copies get done in a millisecond, in the median round. */
  const throughput = (configuration: Configuration): number | undefined => {
    const rounds =
      configuration.workers === 1
        ? runsOf(configuration).map(({ time }) => time)
        : sideBySide.filter((each) => isSame(each, configuration)).map(({ times }) => mean(times, Number));
    if (sideBySide.length === 0 || rounds.length === 0) return undefined;
    return configuration.workers / mean(middleOf(rounds.sort((a, b) => a - b)), Number);
  };
  return configurations.map((configuration) => {
    const { workers, partitionSize } = configuration;
    const baseline = configurations.find((each) => each.partitionSize === partitionSize) as Configuration;
    const runs = runsOf(configuration);
    const middle = middleOf(runs);
    const median = mean(middle, ({ time }) => time);
    const [min, max] = [runs[0].time, runs[runs.length - 1].time];
    const speedup = mean(middleOf(runsOf(baseline)), ({ time }) => time) / median;
    const phases = PHASES.map((phase) => [phase, mean(middle, (run) => run.phases[phase])]);
    const [before, after] = [baseline, configuration].map(throughput);
    return {
      workers,
      partitionSize,
      aboveCores: workers > cores,
      runs: runs.length,
      median,
      min,
      max,
      spread: (max - min) / median,
      rowsPerSecond: (runs[0].rows / median) * 1000,
      bytesPerSecond: (runs[0].bytes / median) * 1000,
      speedup,
      efficiency: (speedup * baseline.workers) / workers,
      serialFraction: serialFraction(speedup, workers, baseline.workers),
      peakMemory: greatest(runs, (run) => run.peakMemory).peakMemory,
      phases: Object.fromEntries(phases),
      ceiling: before && after ? after / before : null,
      typicalRun: middle[0],
    };
  });
}
