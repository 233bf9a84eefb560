// V8's own profiler. The pool passes its flags on, and Node writes a thread's profile even when that is terminated.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failureOf, runNode } from '../../../support/child-process.js';
import { ChildRun, type RunRequest } from '../../child-run.js';

export interface ThreadProfile {
  /** `driver`, `worker-1` and so on. */
  readonly thread: string;
  readonly bytes: Buffer;
}

/** Node's name for a profile is CPU.date.time.process.thread.sequence.cpuprofile. */
const PROFILE_NAME = /^CPU\.\d+\.\d+\.\d+\.(\d+)\.\d+\.cpuprofile$/;

/** The driver's comes first. */
export async function cpuProfiles(
  request: RunRequest,
  workers: number | undefined,
  folder: string,
  signal: AbortSignal,
): Promise<ThreadProfile[]> {
  const run = new ChildRun(request, folder, workers === undefined ? [] : [`--workers=${workers}`]);
  const exit = await runNode(['--cpu-prof', `--cpu-prof-dir=${folder}`, ...run.args], { signal });
  if (exit.status !== 0) throw failureOf(exit);
  return readdirSync(folder)
    .filter((name) => PROFILE_NAME.test(name))
    .map((name) => ({ name, id: Number(PROFILE_NAME.exec(name)?.[1]) }))
    .sort((a, b) => a.id - b.id)
    .map(({ name, id }) => ({ thread: id === 0 ? 'driver' : `worker-${id}`, bytes: readFileSync(join(folder, name)) }));
}
