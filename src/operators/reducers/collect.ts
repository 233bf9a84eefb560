import { append, ObjectState } from './object-state.js';
import { type FromColumn, type Having, type Reducer, reducer } from './reducer.js';

/** The values of a column, in the order of their rows. */
export function collect<Name extends string>(column: Name): Reducer<Having<Name, unknown>, FromColumn<Name, 'list'>> {
  return reducer({
    name: 'collect',
    columns: [column],
    resultType: 'list',
    orderMatters: true,
    stateWidth: 1,
    start: () =>
      new ObjectState<unknown[], unknown>({
        init: () => [],
        add(values, value) {
          values.push(value);
          return values;
        },
        merge: append,
        finish: (values) => values,
      }),
  });
}
