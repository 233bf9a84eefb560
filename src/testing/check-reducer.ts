import { decodeValue } from '../data/codec/cell-reader.js';
import { encodeValue } from '../data/codec/cell-writer.js';
import type { CustomDefinition } from '../operators/reducers/define-reducer.js';
import { type DeclaredReducer, definitionOf } from '../operators/reducers/reducer.js';
import type { Reducer } from '../operators/reducers/reducer-types.js';
import { MillraceError, messageOf } from '../support/errors.js';
import { areAlike, shown } from './compare.js';

/** Every pair of these cuts is tried. */
const MAX_CUTS = 12;

function cutsOf(length: number): number[] {
  const spread = Array.from({ length: MAX_CUTS + 1 }, (_, index) => Math.round((index * length) / MAX_CUTS));
  return [...new Set([...spread, 1, length - 1])].sort((a, b) => a - b);
}

/** A state as another thread would get it. This refuses one that is not plain data. */
function sent(state: unknown, from: string): unknown {
  if (state === undefined)
    throw new MillraceError('job', `The reducer's ${from} must return the state, but returned nothing.`);
  return decodeValue(encodeValue(state));
}

/**
 * Checks a reducer from `defineReducer` on these rows, and gives its result for them. It throws unless the state is
 * plain data, `init()` is an identity for `merge`, `merge` is associative, and merging the states of consecutive
 * rows gives the result of adding them all. Results are compared as in `checkJob`.
 */
export function checkReducer<Row, Result>(reducer: Reducer<Row, Result>, rows: readonly NoInfer<Row>[]): Result {
  const { functions, conditions = [] } = (definitionOf(reducer) ?? {}) as Partial<CustomDefinition & DeclaredReducer>;
  if (!functions) throw new MillraceError('usage', 'checkReducer() needs a reducer from defineReducer().');
  if (!Array.isArray(rows) || rows.length < 3)
    throw new MillraceError('usage', 'checkReducer() needs at least 3 rows, since it merges three states.');
  try {
    structuredClone(rows);
  } catch (error) {
    throw new MillraceError('usage', `checkReducer() needs rows of plain data: ${messageOf(error)}`);
  }
  const { init, add, finish } = functions;

  // States are built anew for each use, since `add`, `merge` and `finish` may change them.
  const stateOf = (from: number, to: number): unknown =>
    sent(
      structuredClone(rows.slice(from, to))
        .filter((row) => conditions.every((holds) => holds(row as never)))
        .reduce((state, row) => add(state, row), init()),
      from < to ? 'add' : 'init',
    );
  const merge = (state: unknown, later: unknown): unknown => sent(functions.merge(state, later), 'merge');
  const end = rows.length;
  const expected = finish(stateOf(0, end));
  const check = (law: string, how: string, state: unknown, wanted = expected): void => {
    const result = finish(state);
    if (!areAlike(result, wanted))
      throw new MillraceError('job', `The reducer's ${law}: ${how} gives ${shown(result)}, not ${shown(wanted)}.`);
  };

  check('init must make a new state, and its add keep no other', 'adding the rows again', stateOf(0, end));
  const identity = 'merge must leave a state as it is when the other is init()';
  check(identity, 'merge(init(), state)', merge(stateOf(0, 0), stateOf(0, end)));
  check(identity, 'merge(state, init())', merge(stateOf(0, end), stateOf(0, 0)));
  const cuts = cutsOf(end);
  for (const first of cuts) {
    for (const second of cuts.filter((cut) => cut >= first)) {
      const parts = (): unknown[] => [stateOf(0, first), stateOf(first, second), stateOf(second, end)];
      const how = `cutting after rows ${first} and ${second}`;
      const [a, b, c] = parts();
      const leftFirst = (): unknown => parts().reduce(merge);
      check(
        'merge must be associative',
        `${how} and merging from the right`,
        merge(a, merge(b, c)),
        finish(leftFirst()),
      );
      check('merge must agree with its add', how, leftFirst());
    }
  }
  return expected as Result;
}
