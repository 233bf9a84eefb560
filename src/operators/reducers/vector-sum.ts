import { wrongValue } from './number-state.js';
import { ObjectState } from './object-state.js';
import { reducer, type Source } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Reducer, Unchecked } from './reducer-types.js';

/** The element-wise sum of a column of equally long lists of numbers. Null if it has none. */
export function vectorSum<Row = Unchecked, Value extends Given<ArrayLike<number>> = ArrayLike<number>>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'vector'>>;
/** The element-wise sum of a column of equally long lists of numbers. Null if it has none. */
export function vectorSum<Name extends string>(
  column: Name,
): Reducer<Having<Name, ArrayLike<number>>, FromColumn<Name, 'vector'>>;
export function vectorSum(column: Source): Reducer<never, unknown> {
  function add(before: Float64Array | null, vector: ArrayLike<number>): Float64Array {
    if (typeof vector !== 'object' || typeof vector.length !== 'number') {
      throw wrongValue('vectorSum', column, 'lists of numbers', vector);
    }
    const totals = before ?? new Float64Array(vector.length);
    if (vector.length !== totals.length) {
      throw wrongValue('vectorSum', column, `lists of one length (${totals.length}, not ${vector.length})`, vector);
    }
    for (let index = 0, { length } = totals; index < length; index++) {
      const value = vector[index];
      if (typeof value !== 'number') throw wrongValue('vectorSum', column, 'lists of numbers', value);
      totals[index] += value;
    }
    return totals;
  }

  return reducer({
    name: 'vectorSum',
    sources: [column],
    stateWidth: 1,
    start: () =>
      new ObjectState<Float64Array | null, ArrayLike<number>>({
        init: () => null,
        add,
        merge: (totals, later) => (later ? add(totals, later) : totals),
        finish: (totals) => totals && Array.from(totals),
      }),
  });
}
