import { NumberState, numbersOf } from './number-state.js';
import { type Having, NUMBER_TYPES, type Reducer, reducer, type Values } from './reducer.js';

// Values are measured from the group's first one. The running mean then stays small, and keeps its precision
// when the values are far from zero and close together.
const COUNT = 0;
const ANCHOR = 1;
const MEAN = 2;
const SQUARES = 3;
const WIDTH = 4;

export interface SpreadOptions {
  /** Divide by n, not by n − 1. */
  population?: boolean;
}

/** Welford's update for a value, and Chan's formula for a merge. */
class Spread extends NumberState {
  constructor(
    private readonly name: 'variance' | 'stddev',
    private readonly column: string,
    private readonly lostDegrees: number,
  ) {
    super(WIDTH);
  }

  add(groups: Int32Array, [input]: Values[]): void {
    const values = numbersOf(input, this.name, this.column);
    const { state } = this;
    for (let row = 0; row < groups.length; row++) {
      if (Number.isNaN(values[row])) continue;
      const at = groups[row] * WIDTH;
      const count = ++state[at + COUNT];
      if (count === 1) state[at + ANCHOR] = values[row];
      const value = values[row] - state[at + ANCHOR];
      const delta = value - state[at + MEAN];
      state[at + MEAN] += delta / count;
      state[at + SQUARES] += delta * (value - state[at + MEAN]);
    }
  }

  merge(groups: Int32Array, [counts, anchors, means, squares]: Float64Array[]): void {
    const { state } = this;
    for (let row = 0; row < groups.length; row++) {
      if (counts[row] === 0) continue;
      const at = groups[row] * WIDTH;
      const before = state[at + COUNT];
      if (before === 0) state[at + ANCHOR] = anchors[row];
      const share = counts[row] / (before + counts[row]);
      const delta = anchors[row] - state[at + ANCHOR] + means[row] - state[at + MEAN];
      state[at + COUNT] += counts[row];
      state[at + MEAN] += delta * share;
      state[at + SQUARES] += squares[row] + delta * delta * before * share;
    }
  }

  protected result(at: number): number {
    const degrees = this.state[at + COUNT] - this.lostDegrees;
    const variance = degrees > 0 ? this.state[at + SQUARES] / degrees : Number.NaN;
    return this.name === 'stddev' ? Math.sqrt(variance) : variance;
  }
}

function spread<Row>(name: 'variance' | 'stddev', column: string, options: SpreadOptions): Reducer<Row, number | null> {
  return reducer({
    name,
    columns: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: WIDTH,
    start: () => new Spread(name, column, options.population ? 0 : 1),
  });
}

/** The sample variance of a column. Null for fewer than two values, or for none with `population`. */
export function variance<Name extends string>(
  column: Name,
  options: SpreadOptions = {},
): Reducer<Having<Name, number>, number | null> {
  return spread('variance', column, options);
}

/** The sample standard deviation of a column. Null for fewer than two values, or for none with `population`. */
export function stddev<Name extends string>(
  column: Name,
  options: SpreadOptions = {},
): Reducer<Having<Name, number>, number | null> {
  return spread('stddev', column, options);
}
