import { compareValues } from '../support/values.js';
import { NumberState } from './number-state.js';
import { type FromColumn, type Having, type Reducer, reducer, type Scalar, type Values } from './reducer.js';

/** The state is the best value so far, so merging is adding. Values that are not numbers are kept apart. */
class Extreme extends NumberState {
  private readonly others: unknown[] = [];

  /** `sign` is 1 for the largest and -1 for the smallest. */
  constructor(private readonly sign: number) {
    super(1, Number.NaN);
  }

  add(groups: Int32Array, [values]: Values[]): void {
    if (values instanceof Float64Array) this.addNumbers(groups, values);
    else this.addNumbers(groups, this.takeOthers(groups, values));
  }

  merge(groups: Int32Array, states: Values[]): void {
    this.add(groups, states);
  }

  override states(from: number, to: number): Values[] {
    return [this.results(from, to)];
  }

  override results(from: number, to: number): Values {
    const numbers = this.state.subarray(from, to);
    if (this.others.length === 0) return numbers;
    return Array.from(numbers, (number, index) =>
      this.better(this.others[from + index], Number.isNaN(number) ? null : number),
    );
  }

  protected result(at: number): number {
    return this.state[at];
  }

  private addNumbers(groups: Int32Array, values: Float64Array): void {
    const { state, sign } = this;
    for (let row = 0; row < groups.length; row++) {
      const best = state[groups[row]];
      if (values[row] * sign > best * sign || Number.isNaN(best)) state[groups[row]] = values[row];
    }
  }

  private takeOthers(groups: Int32Array, values: unknown[]): Float64Array {
    const numbers = new Float64Array(values.length).fill(Number.NaN);
    values.forEach((value, row) => {
      if (typeof value === 'number') numbers[row] = value;
      else this.others[groups[row]] = this.better(this.others[groups[row]], value);
    });
    return numbers;
  }

  private better(best: unknown, value: unknown): unknown {
    if (best === undefined || best === null) return value;
    return value !== null && compareValues(value, best) * this.sign > 0 ? value : best;
  }
}

function extreme<Row, Result>(name: string, column: string, sign: number): Reducer<Row, Result> {
  return reducer({ name, columns: [column], resultType: 'same', stateWidth: 1, start: () => new Extreme(sign) });
}

/** The smallest value of a column. Null if it has none. */
export function min<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, FromColumn<Name, 'value'>> {
  return extreme('min', column, -1);
}

/** The largest value of a column. Null if it has none. */
export function max<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, FromColumn<Name, 'value'>> {
  return extreme('max', column, 1);
}
