import { MiB } from '../support/units.js';

/** A shorter run has more to lose: a changed flag voids the bytecode of a worker that is still starting. */
const MIN_INPUT_BYTES = 32 * MiB;

let isDeferred = false;

/**
 * The V8 of Node 20 optimises a function after about a thousand calls, so each thread would compile much that runs
 * only once a page or a file, on a core that the workers need. Row loops pass the higher mark within a few batches.
 * The flag is the whole process's, so only the command line sets it. Other versions of V8 are left as they are.
 */
export function deferOptimising(inputBytes = Infinity, version = process.versions.v8): void {
  if (isDeferred || inputBytes < MIN_INPUT_BYTES || !version.startsWith('11.')) return;
  isDeferred = true;
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=1000000');
}
