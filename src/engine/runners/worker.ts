// The module that each thread of the pool runs.
import { createRequire } from 'node:module';
import type { Task, TaskResult } from '../../operators/contract/task.js';
import { MIN_DETACHED_BYTES } from '../../support/bytes.js';
import { logToStandardError } from '../../support/logging.js';
import { hostTask } from './task-host.js';

/** Tasks for one worker to run in turn. */
export interface TaskSet {
  readonly tasks: readonly Task[];
  /** Shared memory for the index of the task that is running, by which the driver knows which one killed a worker. */
  readonly running: Int32Array;
}

logToStandardError();

/** Stops after a task that fails, since the run may end there. */
export default async function work({ tasks, running }: TaskSet): Promise<unknown> {
  const results: TaskResult[] = [];
  for (const task of tasks) {
    Atomics.store(running, 0, results.length);
    results.push(await hostTask(task));
    if (results.at(-1)?.failure) break;
  }
  const buffers = results
    .flatMap((result) => result.blocks)
    .flatMap(({ location, bytes }) =>
      'data' in location && bytes >= MIN_DETACHED_BYTES ? [location.data.buffer] : [],
    );
  if (buffers.length === 0) return results;
  const { move, transferableSymbol, valueSymbol }: typeof import('piscina') = createRequire(import.meta.url)('piscina');
  return move({ [transferableSymbol]: buffers, [valueSymbol]: results } as never);
}
