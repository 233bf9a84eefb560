import { NUMBER_TYPES } from '../../data/column-types.js';
import { SPREAD_COUNT, SPREAD_SQUARES, SPREAD_WIDTH } from '../../data/kernel/layout.js';
import { BOOLEAN, checkOptions } from '../../support/arguments.js';
import { type NumberFold, NumberState } from './number-state.js';
import { reducer, type Source } from './reducer.js';
import type { Given, Having, Reducer, Unchecked } from './reducer-types.js';

export interface SpreadOptions {
  /** Divide by n, not by n − 1. */
  population?: boolean;
}

function spread<Row>(name: 'variance' | 'stddev', column: Source, options: SpreadOptions): Reducer<Row, number | null> {
  const { population } = checkOptions(name, options, { population: BOOLEAN });
  const fold: NumberFold = {
    name,
    sources: [column],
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
    sources: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: SPREAD_WIDTH,
    start: (workspace) => new NumberState(workspace, fold),
  });
}

/** The sample variance of a column. Null for fewer than two values, or for none with `population`. */
export function variance<Row = Unchecked>(
  fn: (row: Row) => Given<number | Date>,
  options?: SpreadOptions,
): Reducer<Row, number | null>;
/** The sample variance of a column. Null for fewer than two values, or for none with `population`. */
export function variance<Name extends string>(
  column: Name,
  options?: SpreadOptions,
): Reducer<Having<Name, number | Date>, number | null>;
export function variance(column: Source, options: SpreadOptions = {}): Reducer<never, unknown> {
  return spread('variance', column, options);
}

/** The sample standard deviation of a column. Null for fewer than two values, or for none with `population`. */
export function stddev<Row = Unchecked>(
  fn: (row: Row) => Given<number | Date>,
  options?: SpreadOptions,
): Reducer<Row, number | null>;
/** The sample standard deviation of a column. Null for fewer than two values, or for none with `population`. */
export function stddev<Name extends string>(
  column: Name,
  options?: SpreadOptions,
): Reducer<Having<Name, number | Date>, number | null>;
export function stddev(column: Source, options: SpreadOptions = {}): Reducer<never, unknown> {
  return spread('stddev', column, options);
}
