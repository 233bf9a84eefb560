import { wrongValue } from './number-state.js';
import { ObjectState } from './object-state.js';
import { type FromColumn, type Having, type Reducer, reducer } from './reducer.js';

/** The element-wise sum of a column of equally long lists of numbers. Null if it has none. */
export function vectorSum<Name extends string>(
  column: Name,
): Reducer<Having<Name, ArrayLike<number>>, FromColumn<Name, 'vector'>> {
  function add(before: number[] | null, vector: ArrayLike<number>): number[] {
    if (typeof vector !== 'object' || typeof vector.length !== 'number') {
      throw wrongValue('vectorSum', column, 'lists of numbers', vector);
    }
    const totals = before ?? Array.from(vector, () => 0);
    if (vector.length !== totals.length) {
      throw wrongValue('vectorSum', column, `lists of one length (${totals.length}, not ${vector.length})`, vector);
    }
    for (let index = 0; index < totals.length; index++) {
      const value = vector[index];
      if (typeof value !== 'number') throw wrongValue('vectorSum', column, 'lists of numbers', value);
      totals[index] += value;
    }
    return totals;
  }

  return reducer({
    name: 'vectorSum',
    columns: [column],
    stateWidth: 1,
    start: () =>
      new ObjectState<number[] | null, ArrayLike<number>>({
        init: () => null,
        add,
        merge: (totals, later) => (later ? add(totals, later) : totals),
        finish: (totals) => totals,
      }),
  });
}
