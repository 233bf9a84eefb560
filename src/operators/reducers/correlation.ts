import { NUMBER_TYPES } from '../../data/column-types.js';
import { PAIRS_PRODUCTS, PAIRS_SQUARES_X, PAIRS_SQUARES_Y, PAIRS_WIDTH } from '../../data/kernel/layout.js';
import { type NumberFold, NumberState } from './number-state.js';
import { reducer, type Source } from './reducer.js';
import type { Given, Having, Reducer, Unchecked } from './reducer-types.js';

function coefficient(state: Float64Array, at: number): number {
  const scale = Math.sqrt(state[at + PAIRS_SQUARES_X]) * Math.sqrt(state[at + PAIRS_SQUARES_Y]);
  // Squares that have overflowed would make any correlation look like 0.
  return scale > 0 && scale < Infinity ? Math.max(-1, Math.min(1, state[at + PAIRS_PRODUCTS] / scale)) : Number.NaN;
}

type Measure<Row> = (row: Row) => Given<number | Date>;

export function correlation<Row = Unchecked>(x: Measure<Row>, y: Measure<Row>): Reducer<Row, number | null>;
export function correlation<X extends string, Row = Unchecked>(
  x: X,
  y: Measure<Row>,
): Reducer<Row & Having<NoInfer<X>, number | Date>, number | null>;
export function correlation<Y extends string, Row = Unchecked>(
  x: Measure<Row>,
  y: Y,
): Reducer<Row & Having<NoInfer<Y>, number | Date>, number | null>;
/** Pearson's correlation, over the rows that have both values. Null if either column does not vary. */
export function correlation<X extends string, Y extends string>(
  x: X,
  y: Y,
): Reducer<Having<X | Y, number | Date>, number | null>;
export function correlation(x: Source, y: Source): Reducer<never, unknown> {
  const fold: NumberFold = {
    name: 'correlation',
    sources: [x, y],
    width: PAIRS_WIDTH,
    add: 'addPairs',
    merge: 'mergePairs',
    result: coefficient,
  };
  return reducer({
    name: 'correlation',
    sources: [x, y],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: PAIRS_WIDTH,
    start: (workspace) => new NumberState(workspace, fold),
  });
}
