import { NUMBER_TYPES } from '../../data/column-types.js';
import { SPREAD_COUNT, SPREAD_SQUARES, SPREAD_WIDTH } from '../../data/kernel/layout.js';
import { BOOLEAN, checkOptions } from '../../support/arguments.js';
import { type NumberFold, NumberState } from './number-state.js';
import { type Having, type Reducer, reducer } from './reducer.js';

export interface SpreadOptions {
  /** Divide by n, not by n − 1. */
  population?: boolean;
}

function spread<Row>(name: 'variance' | 'stddev', column: string, options: SpreadOptions): Reducer<Row, number | null> {
  const { population } = checkOptions(name, options, { population: BOOLEAN });
  const fold: NumberFold = {
    name,
    columns: [column],
    width: SPREAD_WIDTH,
    add: 'addSpreads',
    merge: 'mergeSpreads',
    result(state, at) {
      const degrees = state[at + SPREAD_COUNT] - (population ? 0 : 1);
      const variance = degrees > 0 ? state[at + SPREAD_SQUARES] / degrees : Number.NaN;
      return name === 'stddev' ? Math.sqrt(variance) : variance;
    },
  };
  return reducer({
    name,
    columns: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: SPREAD_WIDTH,
    start: (workspace) => new NumberState(workspace, fold),
  });
}

/** The sample variance of a column. Null for fewer than two values, or for none with `population`. */
export function variance<Name extends string>(
  column: Name,
  options: SpreadOptions = {},
): Reducer<Having<Name, number | Date>, number | null> {
  return spread('variance', column, options);
}

/** The sample standard deviation of a column. Null for fewer than two values, or for none with `population`. */
export function stddev<Name extends string>(
  column: Name,
  options: SpreadOptions = {},
): Reducer<Having<Name, number | Date>, number | null> {
  return spread('stddev', column, options);
}
