import { NumberState } from './number-state.js';
import { reducer, type Source, type Values } from './reducer.js';
import type { Having, Reducer, Unchecked } from './reducer-types.js';

const ROW_LOOPS = { add: 'countRows', addListed: 'countListedRows' } as const;
/** Also for `count().where(fn)`, which has a column that marks its rows. */
const VALUE_LOOPS = { add: 'countValues' } as const;

class Count extends NumberState {
  override add(groups: Int32Array, inputs: Values[]): void {
    super.add(
      groups,
      inputs.map((values) => (Array.isArray(values) ? values.map((value) => (value === null ? null : 1)) : values)),
    );
  }
}

/** The number of rows. */
export function count(): Reducer<unknown, number>;
/** The number of rows for which `fn` gives a value. To count those for which it is true, use `count().where(fn)`. */
export function count<Row = Unchecked>(fn: (row: Row) => unknown): Reducer<Row, number>;
/** The number of rows where `column` is not null. */
export function count<Name extends string>(column: Name): Reducer<Having<Name, unknown>, number>;
export function count(column?: Source): Reducer<never, number> {
  const sources = column === undefined ? [] : [column];
  return reducer({
    name: 'count',
    sources,
    resultType: 'int',
    stateWidth: 1,
    start(workspace) {
      const loops = this.columns.length === 0 ? ROW_LOOPS : VALUE_LOOPS;
      return new Count(workspace, { name: 'count', sources, width: 1, merge: 'mergeCounts', ...loops });
    },
  });
}
