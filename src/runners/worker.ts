// The module that each thread of the pool runs.
import { createRequire } from 'node:module';
import { MIN_DETACHED_BYTES } from '../support/bytes.js';
import { logToStandardError } from '../support/logging.js';
import type { Task } from '../task/task.js';
import { hostTask } from './task-host.js';

logToStandardError();

export default async function work(task: Task): Promise<unknown> {
  const result = await hostTask(task);
  const buffers = result.blocks.flatMap(({ location, bytes }) =>
    'data' in location && bytes >= MIN_DETACHED_BYTES ? [location.data.buffer] : [],
  );
  if (buffers.length === 0) return result;
  const { move, transferableSymbol, valueSymbol }: typeof import('piscina') = createRequire(import.meta.url)('piscina');
  return move({ [transferableSymbol]: buffers, [valueSymbol]: result } as never);
}
