import { MillraceError } from '../support/errors.js';
import { compareValues } from '../support/values.js';
import { ObjectState } from './object-state.js';
import { type FromColumn, type Having, type Reducer, reducer, type Scalar } from './reducer.js';

/** The `k` largest values of a column, largest first. Equal values each count. */
export function topK<Name extends string>(
  column: Name,
  k: number,
): Reducer<Having<Name, Scalar>, FromColumn<Name, 'list'>> {
  if (!Number.isInteger(k) || k < 1) throw new MillraceError('job', `topK() needs a whole k of 1 or more, not ${k}.`);

  function insert(top: unknown[], value: unknown): unknown[] {
    if (top.length === k && compareValues(value, top[k - 1]) <= 0) return top;
    let place = Math.min(top.length, k - 1);
    for (; place > 0 && compareValues(value, top[place - 1]) > 0; place--) top[place] = top[place - 1];
    top[place] = value;
    return top;
  }

  return reducer({
    name: 'topK',
    columns: [column],
    stateWidth: 1,
    start: () =>
      new ObjectState<unknown[], unknown>({
        init: () => [],
        add: insert,
        merge: (top, later) => later.reduce(insert, top),
        finish: (top) => top,
      }),
  });
}
