import type { Progress } from '../engine/options.js';
import { MiB } from '../support/units.js';

const MIN_INPUT_BYTES = 32 * MiB;
/** With this many, the driver's own code is compiled before any task ends, and that costs more than the bytecode saves. */
const MANY_FILES = 1000;

let isDeferred = false;

/**
 * The V8 of Node 20 optimises a function after about a thousand calls, so each thread would compile much that runs
 * only once a page or a file, on a core that the workers need. Row loops pass the higher mark within a few batches.
 *
 * The flag is the whole process's, so only the command line sets it. It waits until a task has ended, since a changed
 * flag voids the bytecode that starting workers load. Other versions of V8 are left as they are.
 */
export function deferOptimising(
  { bytes, totalBytes = Infinity }: Progress,
  files: number,
  version = process.versions.v8,
): void {
  const isDue = totalBytes >= MIN_INPUT_BYTES && (bytes > 0 || files >= MANY_FILES);
  if (isDeferred || !isDue || !version.startsWith('11.')) return;
  isDeferred = true;
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=1000000');
}
