import { NumberState } from './number-state.js';
import { type Having, type Reducer, reducer, type Values } from './reducer.js';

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
/** The number of rows where `column` is not null. */
export function count<Name extends string>(column: Name): Reducer<Having<Name, unknown>, number>;
export function count(column?: string): Reducer<never, number> {
  const columns = column === undefined ? [] : [column];
  const fold = {
    name: 'count',
    columns,
    width: 1,
    add: column === undefined ? 'countRows' : 'countValues',
    addListed: column === undefined ? 'countListedRows' : undefined,
    merge: 'mergeCounts',
  } as const;
  return reducer({
    name: 'count',
    columns,
    resultType: 'int',
    stateWidth: 1,
    start: (workspace) => new Count(workspace, fold),
  });
}
