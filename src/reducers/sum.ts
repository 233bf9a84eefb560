import { MillraceError } from '../support/errors.js';
import { quoted } from '../support/wording.js';
import { NumberState, numbersOf, wrongValue } from './number-state.js';
import { type FromColumn, type Having, NUMBER_TYPES, type Reducer, reducer, type Values } from './reducer.js';

/**
 * Keeps the rounding error of each addition beside the total (Knuth's two-sum). That costs little, and leaves
 * the result all but independent of how the input was cut.
 */
const COUNT = 0;
const TOTAL = 1;
const ERROR = 2;
const WIDTH = 3;

function addTo(state: Float64Array, at: number, value: number): void {
  const before = state[at + TOTAL];
  const total = before + value;
  const added = total - before;
  state[at + ERROR] += before - (total - added) + (value - added);
  state[at + TOTAL] = total;
}

class Total extends NumberState {
  constructor(
    private readonly name: string,
    protected readonly column: string,
  ) {
    super(WIDTH);
  }

  add(groups: Int32Array, [input]: Values[]): void {
    const values = numbersOf(input, this.name, this.column);
    const { state } = this;
    for (let row = 0; row < groups.length; row++) {
      if (Number.isNaN(values[row])) continue;
      state[groups[row] * WIDTH + COUNT]++;
      addTo(state, groups[row] * WIDTH, values[row]);
    }
  }

  merge(groups: Int32Array, states: Values[]): void {
    const [counts, totals, errors] = states as Float64Array[];
    const { state } = this;
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * WIDTH;
      state[at + COUNT] += counts[row];
      state[at + ERROR] += errors[row];
      addTo(state, at, totals[row]);
    }
  }

  protected result(at: number): number {
    const total = this.state[at + TOTAL];
    if (this.state[at + COUNT] === 0) return Number.NaN;
    return Number.isFinite(total) ? total + this.state[at + ERROR] : total;
  }
}

class Mean extends Total {
  protected override result(at: number): number {
    return super.result(at) / this.state[at + COUNT];
  }
}

/** Bigints are summed apart, and travel in place of the total. */
class Sum extends Total {
  private readonly bigints: (bigint | undefined)[] = [];

  constructor(
    column: string,
    private readonly whole: boolean,
  ) {
    super('sum', column);
  }

  override add(groups: Int32Array, [input]: Values[]): void {
    super.add(groups, [this.takeBigints(groups, input, null)]);
  }

  override merge(groups: Int32Array, [counts, totals, errors]: Values[]): void {
    super.merge(groups, [counts, numbersOf(this.takeBigints(groups, totals, 0), 'sum', this.column), errors]);
  }

  override states(from: number, to: number): Values[] {
    const [counts, totals, errors] = super.states(from, to);
    return [counts, this.withBigints(totals, from), errors];
  }

  override results(from: number, to: number): Values {
    return this.withBigints(super.results(from, to), from);
  }

  protected override result(at: number): number {
    const total = super.result(at);
    if (!this.whole || !(Math.abs(total) > Number.MAX_SAFE_INTEGER)) return total;
    throw new MillraceError(
      'data',
      `sum(${quoted(this.column)}) is past 2^53, where a number is no longer exact. ` +
        'Declare the column as bigint() for an exact sum, or as float() for a rounded one.',
    );
  }

  private takeBigints(groups: Int32Array, values: Values, replacement: number | null): Values {
    if (values instanceof Float64Array) return values;
    return values.map((value, row) => {
      if (typeof value !== 'bigint') return value;
      this.bigints[groups[row]] = (this.bigints[groups[row]] ?? 0n) + value;
      return replacement;
    });
  }

  private withBigints(totals: Values, from: number): Values {
    if (this.bigints.length === 0) return totals;
    return Array.from(totals, (total, index) => {
      const bigint = this.bigints[from + index];
      if (bigint === undefined) return total;
      if (this.state[(from + index) * WIDTH + COUNT] === 0) return bigint;
      throw wrongValue('sum', this.column, 'numbers or bigints, not both', bigint);
    });
  }
}

/** The sum of a column of numbers or of bigints. Null if it has no values. */
export function sum<Name extends string>(
  column: Name,
): Reducer<Having<Name, number | bigint>, FromColumn<Name, 'value'>> {
  return reducer({
    name: 'sum',
    columns: [column],
    accepts: ['int', 'float', 'bigint'],
    resultType: 'same',
    stateWidth: WIDTH,
    start: (type) => new Sum(column, type === 'int'),
  });
}

/** The arithmetic mean of a column. Null if it has no values. */
export function mean<Name extends string>(column: Name): Reducer<Having<Name, number>, FromColumn<Name, 'number'>> {
  return reducer({
    name: 'mean',
    columns: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: WIDTH,
    start: () => new Mean('mean', column),
  });
}
