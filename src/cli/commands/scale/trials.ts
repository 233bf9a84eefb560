// Runs the job again and again. Each run has a process of its own, and so its own pool, compiled code and peak memory.
import { rmSync } from 'node:fs';
import type { RunStats } from '../../../engine/stats.js';
import { failureOf, runNode } from '../../../support/child-process.js';
import { MillraceError } from '../../../support/errors.js';
import { TempFolder } from '../../../support/temp-folder.js';
import { counted, quoted } from '../../../support/wording.js';
import { ChildRun, type RunRequest } from '../../child-run.js';
import { runCopies, type SideBySide, whyNoRoom } from './ceiling.js';
import { digestFolder } from './digest.js';
import { type Configuration, interleaved, isSame, runFlags } from './schedule.js';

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
  /** Whether to run copies side by side. */
  readonly ceiling: boolean;
  readonly cores: number;
  readonly memory: number;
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
export async function runTrials(
  request: RunRequest,
  options: TrialOptions,
): Promise<{ runs: Trial[]; sideBySide: SideBySide[] }> {
  const { configurations, repeat, cores, signal } = options;
  const warmUp = configurations.findLast(({ workers }) => workers <= cores) ?? configurations[0];
  const order = [{ round: 0, item: warmUp }, ...interleaved(configurations, repeat)];
  const temp = new TempFolder(request.tempDir);
  const warnings = new Set<string>();
  const trials: Trial[] = [];
  const sideBySide: SideBySide[] = [];
  // One copy is the run on one worker, and a lone count has nothing to be compared with.
  const compared = options.ceiling && configurations.some(({ workers }) => workers !== configurations[0].workers);
  const toCopy = new Set(compared ? configurations.filter(({ workers }) => workers > 1) : []);

  /** It follows a round, which has shown how much memory a run takes. */
  async function measureCeilings(round: number): Promise<void> {
    for (const item of toCopy) {
      options.onStatus(`Round ${round} of ${repeat}, ${item.workers} processes side by side`);
      const peaks = trials.flatMap((each) => (each.partitionSize === item.partitionSize ? each.stats.peakMemory : []));
      const outcome =
        whyNoRoom(item.workers, Math.min(...peaks), options.memory) ??
        (await runCopies(request, item, temp.newFile('copies'), signal));
      if (typeof outcome === 'string') {
        options.onWarning(`The ceiling is not measured for ${item.workers} workers. ${outcome}`);
        toCopy.delete(item);
      } else sideBySide.push({ ...item, round, times: outcome });
    }
  }

  try {
    for (const [index, { round, item }] of order.entries()) {
      const { workers, partitionSize } = item;
      const title = round === 0 ? 'Warm-up' : `Run ${index} of ${order.length - 1}`;
      options.onStatus(`${title}, on ${counted(workers, 'worker')}`);
      const folder = temp.newFile('run');
      const run = new ChildRun(request, folder, runFlags(item));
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
      if (round > 0 && order[index + 1]?.round !== round) await measureCeilings(round);
    }
  } finally {
    temp.remove();
  }
  const complete = sideBySide.filter((each) => [...toCopy].some((item) => isSame(item, each)));
  return { runs: trials.slice(1), sideBySide: complete };
}
