import { NumberState, numbersOf } from './number-state.js';
import { type Having, NUMBER_TYPES, type Reducer, reducer, type Values } from './reducer.js';

const COUNT = 0;
const MEAN_X = 1;
const MEAN_Y = 2;
const SQUARES_X = 3;
const SQUARES_Y = 4;
const PRODUCTS = 5;
const WIDTH = 6;

/** Takes in `count` points around (`x`, `y`). The caller adds their spread among themselves. */
function shift(state: Float64Array, at: number, count: number, x: number, y: number): void {
  const share = count / (state[at + COUNT] + count);
  const weight = state[at + COUNT] * share;
  const deltaX = x - state[at + MEAN_X];
  const deltaY = y - state[at + MEAN_Y];
  state[at + COUNT] += count;
  state[at + MEAN_X] += deltaX * share;
  state[at + MEAN_Y] += deltaY * share;
  state[at + SQUARES_X] += deltaX * deltaX * weight;
  state[at + SQUARES_Y] += deltaY * deltaY * weight;
  state[at + PRODUCTS] += deltaX * deltaY * weight;
}

class Correlation extends NumberState {
  constructor(private readonly columns: string[]) {
    super(WIDTH);
  }

  add(groups: Int32Array, inputs: Values[]): void {
    const [xs, ys] = inputs.map((input, index) => numbersOf(input, 'correlation', this.columns[index]));
    for (let row = 0; row < groups.length; row++) {
      if (!Number.isNaN(xs[row]) && !Number.isNaN(ys[row])) shift(this.state, groups[row] * WIDTH, 1, xs[row], ys[row]);
    }
  }

  merge(groups: Int32Array, [counts, meansX, meansY, squaresX, squaresY, products]: Float64Array[]): void {
    const { state } = this;
    for (let row = 0; row < groups.length; row++) {
      if (counts[row] === 0) continue;
      const at = groups[row] * WIDTH;
      shift(state, at, counts[row], meansX[row], meansY[row]);
      state[at + SQUARES_X] += squaresX[row];
      state[at + SQUARES_Y] += squaresY[row];
      state[at + PRODUCTS] += products[row];
    }
  }

  protected result(at: number): number {
    const scale = Math.sqrt(this.state[at + SQUARES_X]) * Math.sqrt(this.state[at + SQUARES_Y]);
    return scale > 0 ? Math.max(-1, Math.min(1, this.state[at + PRODUCTS] / scale)) : Number.NaN;
  }
}

/** Pearson's correlation, over the rows that have both values. Null if either column does not vary. */
export function correlation<X extends string, Y extends string>(
  x: X,
  y: Y,
): Reducer<Having<X | Y, number>, number | null> {
  return reducer({
    name: 'correlation',
    columns: [x, y],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: WIDTH,
    start: () => new Correlation([x, y]),
  });
}
