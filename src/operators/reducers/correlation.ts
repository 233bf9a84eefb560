import { NUMBER_TYPES } from '../../data/column-types.js';
import { PAIRS_PRODUCTS, PAIRS_SQUARES_X, PAIRS_SQUARES_Y, PAIRS_WIDTH } from '../../data/kernel/layout.js';
import { type NumberFold, NumberState } from './number-state.js';
import { type Having, type Reducer, reducer } from './reducer.js';

function coefficient(state: Float64Array, at: number): number {
  const scale = Math.sqrt(state[at + PAIRS_SQUARES_X]) * Math.sqrt(state[at + PAIRS_SQUARES_Y]);
  // Squares that have overflowed would make any correlation look like 0.
  return scale > 0 && scale < Infinity ? Math.max(-1, Math.min(1, state[at + PAIRS_PRODUCTS] / scale)) : Number.NaN;
}

/** Pearson's correlation, over the rows that have both values. Null if either column does not vary. */
export function correlation<X extends string, Y extends string>(
  x: X,
  y: Y,
): Reducer<Having<X | Y, number | Date>, number | null> {
  const fold: NumberFold = {
    name: 'correlation',
    columns: [x, y],
    width: PAIRS_WIDTH,
    add: 'addPairs',
    merge: 'mergePairs',
    result: coefficient,
  };
  return reducer({
    name: 'correlation',
    columns: [x, y],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: PAIRS_WIDTH,
    start: (workspace) => new NumberState(workspace, fold),
  });
}
