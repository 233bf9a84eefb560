import type { Progress } from '../../../engine/options.js';
import { MiB } from '../../../support/units.js';

const MIN_INPUT_BYTES = 32 * MiB;

let tuned = false;

/**
 * The V8 of Node 20 optimises a function after about a thousand calls, so each worker would compile much that runs
 * only once a batch, on a core that the workers need. Row loops pass the higher mark within their first batches.
 *
 * The flag is the whole process's, so only the command line sets it. It waits until workers have started, since a
 * changed flag voids Node's own code cache.
 */
export function tuneOnceRunning({ bytes, totalBytes = Infinity }: Progress): void {
  if (tuned || bytes === 0 || totalBytes < MIN_INPUT_BYTES || !process.versions.v8.startsWith('11.')) return;
  tuned = true;
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=400000');
}
