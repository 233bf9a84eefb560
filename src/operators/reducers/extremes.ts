import { checkOrderable, compareValues } from '../../data/codec/sort-key.js';
import { NumberState } from './number-state.js';
import { reducer, type Source, type Values } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Orderable, Reducer, Unchecked } from './reducer-types.js';

/** The state is the best value so far, so merging is adding. Values that are not numbers are kept apart. */
class Extreme extends NumberState {
  private readonly others: unknown[] = [];

  override clear(): void {
    super.clear();
    this.others.length = 0;
  }

  override add(groups: Int32Array, [values]: Values[]): void {
    super.add(groups, [values instanceof Float64Array ? values : this.takeOthers(groups, values)]);
  }

  override merge(groups: Int32Array, states: Values[]): void {
    this.add(groups, states);
  }

  override states(from: number, to: number): Values[] {
    return [this.results(from, to)];
  }

  override results(from: number, to: number): Values {
    const numbers = super.results(from, to);
    if (this.others.length === 0) return numbers;
    return Array.from(numbers, (number, index) =>
      this.better(this.others[from + index], Number.isNaN(number) ? null : number),
    );
  }

  private takeOthers(groups: Int32Array, values: unknown[]): unknown[] {
    return values.map((value, row) => {
      if (typeof value === 'number') return value;
      checkOrderable(value);
      this.others[groups[row]] = this.better(this.others[groups[row]], value);
      return null;
    });
  }

  private better(best: unknown, value: unknown): unknown {
    if (best === undefined || best === null) return value;
    return value !== null && compareValues(value, best) * (this.fold.name === 'max' ? 1 : -1) > 0 ? value : best;
  }
}

function extreme<Row, Result>(name: 'min' | 'max', column: Source): Reducer<Row, Result> {
  const loop = name === 'min' ? 'keepSmallest' : 'keepLargest';
  const fold = { name, sources: [column], width: 1, initial: Number.NaN, add: loop, merge: loop } as const;
  return reducer({
    name,
    sources: [column],
    resultType: 'same',
    stateWidth: 1,
    start: (workspace) => new Extreme(workspace, fold),
  });
}

/** The smallest value of a column. Null if it has none. */
export function min<Row = Unchecked, Value extends Given<Orderable> = Orderable>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'value'>>;
/** The smallest value of a column. Null if it has none. */
export function min<Name extends string>(column: Name): Reducer<Having<Name, Orderable>, FromColumn<Name, 'value'>>;
export function min(column: Source): Reducer<never, unknown> {
  return extreme('min', column);
}

/** The largest value of a column. Null if it has none. */
export function max<Row = Unchecked, Value extends Given<Orderable> = Orderable>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'value'>>;
/** The largest value of a column. Null if it has none. */
export function max<Name extends string>(column: Name): Reducer<Having<Name, Orderable>, FromColumn<Name, 'value'>>;
export function max(column: Source): Reducer<never, unknown> {
  return extreme('max', column);
}
