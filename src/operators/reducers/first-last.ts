import { ObjectState } from './object-state.js';
import { reducer, type Source } from './reducer.js';
import type { FromColumn, FromValue, Having, Reducer, Unchecked } from './reducer-types.js';

function oneEnd(
  name: string,
  source: Source,
  keep: (earlier: unknown, later: unknown) => unknown,
): Reducer<never, unknown> {
  return reducer({
    name,
    sources: [source],
    resultType: 'same',
    orderMatters: true,
    stateWidth: 1,
    start: () =>
      new ObjectState<unknown, unknown>({ init: () => null, add: keep, merge: keep, finish: (value) => value }),
  });
}

/** The first value that is not null, in the order of the rows. Null if there is none. */
export function first<Row = Unchecked, Value = unknown>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'value'>>;
/** The first value that is not null, in the order of the rows. Null if there is none. */
export function first<Name extends string>(column: Name): Reducer<Having<Name, unknown>, FromColumn<Name, 'value'>>;
export function first(column: Source): Reducer<never, unknown> {
  return oneEnd('first', column, (earlier, later) => earlier ?? later);
}

/** The last value that is not null, in the order of the rows. Null if there is none. */
export function last<Row = Unchecked, Value = unknown>(
  fn: (row: Row) => Value,
): Reducer<Row, FromValue<Value, 'value'>>;
/** The last value that is not null, in the order of the rows. Null if there is none. */
export function last<Name extends string>(column: Name): Reducer<Having<Name, unknown>, FromColumn<Name, 'value'>>;
export function last(column: Source): Reducer<never, unknown> {
  return oneEnd('last', column, (earlier, later) => later ?? earlier);
}
