import { NumberState } from './number-state.js';
import { type Having, type Reducer, reducer, type Values } from './reducer.js';

class Count extends NumberState {
  add(groups: Int32Array, [values]: Values[]): void {
    const counts = this.state;
    for (let row = 0; row < groups.length; row++) {
      if (!values || (values[row] !== null && !Number.isNaN(values[row]))) counts[groups[row]]++;
    }
  }

  merge(groups: Int32Array, [later]: Float64Array[]): void {
    const counts = this.state;
    for (let row = 0; row < groups.length; row++) counts[groups[row]] += later[row];
  }

  protected result(at: number): number {
    return this.state[at];
  }
}

/** The number of rows. */
export function count(): Reducer<unknown, number>;
/** The number of rows where `column` is not null. */
export function count<Name extends string>(column: Name): Reducer<Having<Name, unknown>, number>;
export function count(column?: string): Reducer<never, number> {
  return reducer({
    name: 'count',
    columns: column === undefined ? [] : [column],
    resultType: 'int',
    stateWidth: 1,
    start: () => new Count(1),
  });
}
