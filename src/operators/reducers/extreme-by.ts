import { checkOrderable, compareValues } from '../../data/codec/sort-key.js';
import { type Accumulator, reducer, type Source, type Values } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Orderable, RankedBy, Reducer, Unchecked } from './reducer-types.js';

/** The state is the best row so far, as its value and its rank, so merging is adding. */
class ExtremeBy implements Accumulator {
  private readonly values: unknown[] = [];
  private readonly ranks: unknown[] = [];

  constructor(private readonly sign: 1 | -1) {}

  reserve(groupCount: number): void {
    while (this.values.length < groupCount) {
      this.values.push(null);
      this.ranks.push(null);
    }
  }

  clear(): void {
    this.values.length = 0;
    this.ranks.length = 0;
  }

  add(groups: Int32Array, [values, ranks]: Values[]): void {
    for (let row = 0; row < groups.length; row++) {
      const value = values[row];
      const rank = ranks[row];
      if (value === null || rank === null || Number.isNaN(value) || Number.isNaN(rank)) continue;
      if (!this.beats(rank, this.ranks[groups[row]])) continue;
      this.values[groups[row]] = value;
      this.ranks[groups[row]] = rank;
    }
  }

  merge(groups: Int32Array, states: Values[]): void {
    this.add(groups, states);
  }

  states(from: number, to: number): Values[] {
    return [this.results(from, to), this.ranks.slice(from, to)];
  }

  results(from: number, to: number): Values {
    return this.values.slice(from, to);
  }

  private beats(rank: unknown, best: unknown): boolean {
    if (typeof rank === 'number' && typeof best === 'number') return (rank - best) * this.sign > 0;
    checkOrderable(rank);
    return best === null || compareValues(rank, best) * this.sign > 0;
  }
}

function extremeBy(name: string, sources: Source[], sign: 1 | -1): Reducer<never, unknown> {
  return reducer({
    name,
    sources,
    resultType: 'same',
    orderMatters: true,
    stateWidth: 2,
    start: () => new ExtremeBy(sign),
  });
}

/** The value in the first row with the smallest `by`, among those that have both. Null if there is none. */
export function minBy<Name extends string, By extends string>(
  column: Name,
  by: By,
): Reducer<Having<Name, unknown> & Having<By, Orderable>, RankedBy<FromColumn<Name, 'value'>, By>>;
export function minBy<Name extends string, Row = Unchecked, By extends Given<Orderable> = Orderable>(
  column: Name,
  by: (row: Row) => By,
): Reducer<Row & Having<NoInfer<Name>, unknown>, RankedBy<FromColumn<Name, 'value'>, [By]>>;
export function minBy<By extends string, Row = Unchecked, Value = unknown>(
  fn: (row: Row) => Value,
  by: By,
): Reducer<Row & Having<NoInfer<By>, Orderable>, RankedBy<FromValue<Value, 'value'>, By>>;
export function minBy<Row = Unchecked, Value = unknown, By extends Given<Orderable> = Orderable>(
  fn: (row: Row) => Value,
  by: (row: Row) => By,
): Reducer<Row, RankedBy<FromValue<Value, 'value'>, [By]>>;
export function minBy(column: Source, by: Source): Reducer<never, unknown> {
  return extremeBy('minBy', [column, by], -1);
}

/** The value in the first row with the largest `by`, among those that have both. Null if there is none. */
export function maxBy<Name extends string, By extends string>(
  column: Name,
  by: By,
): Reducer<Having<Name, unknown> & Having<By, Orderable>, RankedBy<FromColumn<Name, 'value'>, By>>;
export function maxBy<Name extends string, Row = Unchecked, By extends Given<Orderable> = Orderable>(
  column: Name,
  by: (row: Row) => By,
): Reducer<Row & Having<NoInfer<Name>, unknown>, RankedBy<FromColumn<Name, 'value'>, [By]>>;
export function maxBy<By extends string, Row = Unchecked, Value = unknown>(
  fn: (row: Row) => Value,
  by: By,
): Reducer<Row & Having<NoInfer<By>, Orderable>, RankedBy<FromValue<Value, 'value'>, By>>;
export function maxBy<Row = Unchecked, Value = unknown, By extends Given<Orderable> = Orderable>(
  fn: (row: Row) => Value,
  by: (row: Row) => By,
): Reducer<Row, RankedBy<FromValue<Value, 'value'>, [By]>>;
export function maxBy(column: Source, by: Source): Reducer<never, unknown> {
  return extremeBy('maxBy', [column, by], 1);
}
