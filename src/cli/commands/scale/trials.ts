// Runs the job again and again. Each run has a process of its own, and so its own pool, compiled code and peak memory.
import { rmSync } from 'node:fs';
import type { RunStats } from '../../../engine/stats.js';
import { failureOf, runNode } from '../../../support/child-process.js';
import { MillraceError } from '../../../support/errors.js';
import { TempFolder } from '../../../support/temp-folder.js';
import { counted, quoted } from '../../../support/wording.js';
import { ChildRun, type RunRequest } from '../../child-run.js';
import { digestFolder } from './digest.js';
import { type Configuration, interleaved } from './schedule.js';

export interface Trial extends Configuration {
  /** Counted from 1. The warm-up is 0. */
  readonly round: number;
  /** The SHA-256 of each result file. */
  readonly digests: Record<string, string>;
  readonly stats: RunStats;
}

export interface TrialOptions {
  readonly configurations: readonly Configuration[];
  readonly repeat: number;
  readonly cores: number;
  readonly signal: AbortSignal;
  onStatus(text: string): void;
  onWarning(message: string): void;
}

function checkSameBytes(first: Trial, trial: Trial): void {
  const names = Object.keys({ ...first.digests, ...trial.digests });
  const different = names.find((name) => first.digests[name] !== trial.digests[name]);
  if (different === undefined) return;
  const [one, other] = [first, trial].map(
    ({ round, workers }) => `${round === 0 ? 'the warm-up' : `round ${round}`} on ${counted(workers, 'worker')}`,
  );
  throw new MillraceError(
    'job',
    `The result ${quoted(different)} differs between ${one} and ${other}. Either an input has changed, or the job's functions depend on more than their arguments, such as the clock, random numbers or a variable that they change.`,
  );
}

/** Returns the timed runs, in the order in which they were made. */
export async function runTrials(request: RunRequest, options: TrialOptions): Promise<Trial[]> {
  const { configurations, repeat, cores, signal } = options;
  const warmUp = configurations.findLast(({ workers }) => workers <= cores) ?? configurations[0];
  const order = [{ round: 0, item: warmUp }, ...interleaved(configurations, repeat)];
  const temp = new TempFolder(request.tempDir);
  const warnings = new Set<string>();
  const trials: Trial[] = [];
  try {
    for (const [index, { round, item }] of order.entries()) {
      const { workers, partitionSize } = item;
      const title = round === 0 ? 'Warm-up' : `Run ${index} of ${order.length - 1}`;
      options.onStatus(`${title}, on ${counted(workers, 'worker')}`);
      const folder = temp.newFile('run');
      const sizeFlags = partitionSize === null ? [] : [`--partition-size=${partitionSize}`];
      const run = new ChildRun(request, folder, [`--workers=${workers}`, ...sizeFlags]);
      const exit = await runNode(run.args, { signal });
      if (exit.status !== 0) throw failureOf(exit);
      for (const [, warning] of exit.messages.matchAll(/^Warning: (.*)/gm)) {
        if (!warnings.has(warning)) options.onWarning(warning);
        warnings.add(warning);
      }
      const trial = { ...item, round, digests: digestFolder(run.results), stats: run.stats() };
      rmSync(folder, { recursive: true });
      // Another partition size may move a float's last digits, so each size is compared only with itself.
      checkSameBytes(trials.find((each) => each.partitionSize === partitionSize) ?? trial, trial);
      trials.push(trial);
    }
  } finally {
    temp.remove();
  }
  return trials.slice(1);
}
