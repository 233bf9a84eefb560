// The machine's ceiling: what one-worker processes gain side by side. They never wait for one another, so what they
// lose is lost to shared cores, caches, memory and disks.
import { setMaxListeners } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { failureOf, runNode } from '../../../support/child-process.js';
import { formatSize } from '../../../support/units.js';
import { ChildRun, type RunRequest } from '../../child-run.js';
import { type Configuration, runFlags } from './schedule.js';

/** As many copies of a one-worker run as the configuration has workers, all started at once. */
export interface SideBySide extends Configuration {
  readonly round: number;
  /** Of each copy, in milliseconds. */
  readonly times: readonly number[];
}

/** Together the copies may take what one run may by default, which is half of the machine's memory. */
export function whyNoRoom(copies: number, peakMemory: number, machineMemory: number): string | undefined {
  if (copies * peakMemory <= machineMemory / 2) return undefined;
  return `The copies would take about ${formatSize(copies * peakMemory)}, over half of the machine's memory.`;
}

/** Gives each copy's time, or why one failed. */
export async function runCopies(
  request: RunRequest,
  { workers, partitionSize }: Configuration,
  folder: string,
  signal: AbortSignal,
): Promise<number[] | string> {
  const flags = runFlags({ workers: 1, partitionSize });
  const runs = Array.from({ length: workers }, (_, copy) => new ChildRun(request, join(folder, `${copy}`), flags));
  // Each copy listens for an interruption, and Node warns of more than ten listeners.
  setMaxListeners(0, signal);
  // All must have ended before their folder is removed.
  const endings = await Promise.allSettled(
    runs.map(async (run) => {
      const exit = await runNode(run.args, { signal });
      if (exit.status !== 0) throw failureOf(exit);
      return run.stats().time;
    }),
  );
  rmSync(folder, { recursive: true });
  signal.throwIfAborted();
  const failed = endings.find((ending) => ending.status === 'rejected');
  if (failed) return `A copy failed: ${failed.reason.message}`;
  return endings.flatMap((ending) => (ending.status === 'fulfilled' ? ending.value : []));
}
