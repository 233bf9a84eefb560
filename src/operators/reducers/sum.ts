import { DECIMAL_TYPES, NUMBER_TYPES } from '../../data/column-types.js';
import { decimalOf } from '../../data/decimals.js';
import { TOTAL_COUNT, TOTAL_ERROR, TOTAL_SCALE, TOTAL_SUM, TOTAL_WIDTH } from '../../data/kernel/layout.js';
import { MillraceError } from '../../support/errors.js';
import { DecimalTotal } from './decimal-total.js';
import { type NumberFold, NumberState, wrongValue } from './number-state.js';
import { describeSource, reducer, type Source, type Values } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Reducer, Unchecked } from './reducer-types.js';

function dividedTotal(state: Float64Array, at: number, divisor: number): number {
  if (state[at + TOTAL_COUNT] === 0) return Number.NaN;
  const sum = state[at + TOTAL_SUM];
  const error = state[at + TOTAL_ERROR];
  return sum < Infinity ? (sum + error) / divisor : (error / divisor) * TOTAL_SCALE;
}

function totalOf(state: Float64Array, at: number): number {
  return dividedTotal(state, at, 1);
}

function meanOf(state: Float64Array, at: number): number {
  return dividedTotal(state, at, state[at + TOTAL_COUNT]);
}

function exactTotalOf(column: Source): NumberFold['result'] {
  return (state, at) => {
    const total = totalOf(state, at);
    if (!(Math.abs(total) > Number.MAX_SAFE_INTEGER)) return total;
    throw new MillraceError(
      'data',
      `sum(${describeSource(column)}) is past 2^53, where a number is no longer exact. ` +
        'Declare the column as bigint() for an exact sum, or as float() for a rounded one.',
    );
  };
}

function totals(name: string, column: Source, result: NumberFold['result']): NumberFold {
  return {
    name,
    sources: [column],
    width: TOTAL_WIDTH,
    add: 'addTotals',
    addListed: 'addListedTotals',
    merge: 'mergeTotals',
    result,
  };
}

/** Bigints are summed apart, and travel in place of the total. */
class Sum extends NumberState {
  private readonly bigints: (bigint | undefined)[] = [];

  override clear(): void {
    super.clear();
    this.bigints.length = 0;
  }

  override add(groups: Int32Array, [input]: Values[]): void {
    super.add(groups, [this.takeBigints(groups, input, null)]);
  }

  override merge(groups: Int32Array, [counts, sums, errors]: Values[]): void {
    super.merge(groups, [counts, this.takeBigints(groups, sums, 0), errors]);
  }

  override states(from: number, to: number): Values[] {
    const [counts, sums, errors] = super.states(from, to);
    return [counts, this.withBigints(sums, from), errors];
  }

  override results(from: number, to: number): Values {
    return this.withBigints(super.results(from, to), from);
  }

  private takeBigints(groups: Int32Array, values: Values, replacement: number | null): Values {
    if (values instanceof Float64Array) return values;
    return values.map((value, row) => {
      if (value instanceof Date) throw wrongValue('sum', this.fold.sources[0], 'numbers', value);
      if (typeof value !== 'bigint') return value;
      this.bigints[groups[row]] = (this.bigints[groups[row]] ?? 0n) + value;
      return replacement;
    });
  }

  private withBigints(sums: Values, from: number): Values {
    if (this.bigints.length === 0) return sums;
    return Array.from(sums, (total, index) => {
      const bigint = this.bigints[from + index];
      if (bigint === undefined) return total;
      if (this.numberOf(from + index, TOTAL_COUNT) === 0) return bigint;
      throw wrongValue('sum', this.fold.sources[0], 'numbers or bigints, not both', bigint);
    });
  }
}

/** The sum of a column of numbers or of bigints. That of decimals is exact. Null if it has no values. */
export function sum<Row = Unchecked, Value extends Given<number | bigint> = number | bigint>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'value'>>;
/** The sum of a column of numbers or of bigints. That of decimals is exact. Null if it has no values. */
export function sum<Name extends string>(
  column: Name,
): Reducer<Having<Name, number | bigint>, FromColumn<Name, 'value'>>;
export function sum(column: Source): Reducer<never, unknown> {
  return reducer({
    name: 'sum',
    sources: [column],
    accepts: ['int', 'float', 'bigint', ...DECIMAL_TYPES],
    resultType: 'same',
    stateWidth: TOTAL_WIDTH,
    start(workspace, type) {
      const fold = totals('sum', column, type === 'int' ? exactTotalOf(column) : totalOf);
      const decimal = decimalOf(type);
      return decimal ? new DecimalTotal(workspace, fold, decimal) : new Sum(workspace, fold);
    },
  });
}

/** The arithmetic mean of a column. Null if it has no values. */
export function mean<Row = Unchecked, Value extends Given<number | Date> = number | Date>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'number'>>;
/** The arithmetic mean of a column. Null if it has no values. */
export function mean<Name extends string>(
  column: Name,
): Reducer<Having<Name, number | Date>, FromColumn<Name, 'number'>>;
export function mean(column: Source): Reducer<never, unknown> {
  return reducer({
    name: 'mean',
    sources: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: TOTAL_WIDTH,
    start(workspace, type) {
      const decimal = decimalOf(type);
      const fold = totals('mean', column, decimal ? totalOf : meanOf);
      return decimal ? new DecimalTotal(workspace, fold, decimal) : new NumberState(workspace, fold);
    },
  });
}
