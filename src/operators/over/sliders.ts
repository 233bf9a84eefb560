// Distinct counts and quantiles have states as large as their frames, which would be slow to merge for each row.
// Rows enter and leave a structure instead. The frame is in memory, so the approximate ones are exact here too.
import type { Vector } from '../../data/batch/vector.js';
import { valuesOf } from '../../data/batch/vector.js';
import { kernel, Scratch } from '../../data/kernel/heap.js';
import { reducerValues } from '../aggregate/groups.js';
import { numbersOf, wrongValue } from '../reducers/number-state.js';
import type { ReducerDefinition } from '../reducers/reducer.js';
import { type Piece, readsFrame } from './piece.js';

interface Slider {
  /** A row enters with 1, and leaves with -1. */
  move(row: number, change: 1 | -1): void;
  result(): number;
}

function distinctCounter(column: Vector, { name, sources }: ReducerDefinition): Slider {
  const values = valuesOf(column);
  const counts = new Map<unknown, number>();
  return {
    move(row, change) {
      const value = values[row];
      if (value === null) return;
      const key = value instanceof Date ? value.getTime() : value;
      if (typeof key === 'object') throw wrongValue(name, sources[0], 'text, numbers, dates or booleans', value);
      const count = (counts.get(key) ?? 0) + change;
      if (count > 0) counts.set(key, count);
      else counts.delete(key);
    },
    result: () => counts.size,
  };
}

/** A Fenwick tree counts the frame's values by their places among all of the piece's. */
function quantileFinder(column: Vector, { name, sources, fraction = 0 }: ReducerDefinition): Slider {
  const numbers = numbersOf(reducerValues(column), new Scratch(), name, sources[0]);
  // Nulls sort last, and are never counted.
  const sorted = numbers.slice().sort();
  const tree = new Int32Array(sorted.length + 1);
  const [pair, span] = [new Scratch().f64(2), new Scratch().spans(1)];
  span.set([pair.byteOffset, pair.byteLength]);
  const widest = 1 << (31 - Math.clz32(tree.length));
  let size = 0;

  function placeOf(value: number): number {
    let place = 0;
    for (let step = widest; step > 0; step >>= 1)
      if (place + step < tree.length && sorted[place + step - 1] < value) place += step;
    return place;
  }

  function valueAt(rank: number): number {
    let place = 0;
    for (let step = widest, left = rank; step > 0; step >>= 1) {
      if (place + step >= tree.length || tree[place + step] > left) continue;
      place += step;
      left -= tree[place];
    }
    return sorted[place];
  }

  return {
    move(row, change) {
      if (Number.isNaN(numbers[row])) return;
      size += change;
      for (let at = placeOf(numbers[row]) + 1; at < tree.length; at += at & -at) tree[at] += change;
    },
    result() {
      if (size === 0) return Number.NaN;
      const position = (size - 1) * fraction;
      pair[0] = valueAt(Math.floor(position));
      if (position % 1 === 0) return pair[0];
      pair[1] = valueAt(Math.ceil(position));
      kernel.quantiles(span.byteOffset, 1, position % 1, pair.byteOffset);
      return pair[0];
    },
  };
}

const SLIDERS = new Map([
  ['countDistinct', distinctCounter],
  ['approxDistinct', distinctCounter],
  ['quantile', quantileFinder],
  ['approxQuantile', quantileFinder],
]);

/** Gives the result of each row in turn. Undefined if the reducer is better served by its own state. */
export function slidingResults(
  { inputs, rowNumbers, first }: Piece,
  frame: number,
  reducer: ReducerDefinition,
): ((row: number) => number) | undefined {
  if (!readsFrame(reducer, frame)) return undefined;
  const slider = SLIDERS.get(reducer.name)?.(inputs.columns.get(reducer.columns[0]) as Vector, reducer);
  if (!slider) return undefined;
  let entered = Math.max(0, first - frame + 1);
  let left = entered;
  return (row) => {
    while (entered <= row) slider.move(entered++, 1);
    while (left <= row - Math.min(rowNumbers[row], frame)) slider.move(left++, -1);
    return slider.result();
  };
}
