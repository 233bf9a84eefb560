import { append, ObjectState } from './object-state.js';
import { reducer, type Source } from './reducer.js';
import type { FromColumn, FromValue, Having, Reducer, Unchecked } from './reducer-types.js';

/** The values of a column, in the order of their rows. */
export function collect<Row = Unchecked, Value = unknown>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'list'>>;
/** The values of a column, in the order of their rows. */
export function collect<Name extends string>(column: Name): Reducer<Having<Name, unknown>, FromColumn<Name, 'list'>>;
export function collect(column: Source): Reducer<never, unknown> {
  return reducer({
    name: 'collect',
    sources: [column],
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
