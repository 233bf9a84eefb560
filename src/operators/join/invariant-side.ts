// In `iterate()`, one side of a join is often the same in every round.
import { MiB } from '../../support/units.js';
import type { Facts } from '../contract/operator.js';

/** A side from an input of up to this size is likely to be small enough for every worker to keep its index. */
const MAX_KEPT_INPUT_BYTES = 24 * MiB;

export function isInvariant(side: Facts, loop: Facts['loop']): boolean {
  return loop?.method === 'iterate' && !side.loop;
}

/** A guess at the work of making a side the table. An index that is kept costs a round nothing. */
export function tableCost(side: Facts, loop: Facts['loop']): number {
  return isInvariant(side, loop) && side.inputBytes <= MAX_KEPT_INPUT_BYTES ? -1 : side.inputBytes;
}
