import { MillraceError } from '../support/errors.js';
import { NumberLists } from './number-lists.js';
import { type FromColumn, type Having, NUMBER_TYPES, type Reducer, reducer } from './reducer.js';

/** Hoare's selection: moves the value of rank `rank` to that index, with none smaller after it. */
function select(values: Float64Array, rank: number): void {
  let low = 0;
  let high = values.length - 1;
  // Input that keeps defeating the pivot is sorted instead, which bounds the time.
  for (let rounds = 0; low < high; rounds++) {
    if (rounds > 64) {
      values.subarray(low, high + 1).sort();
      return;
    }
    const pivot = values[(low + high) >>> 1];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else return;
  }
}

function quantileOf(values: Float64Array, fraction: number): number | null {
  if (values.length === 0) return null;
  const position = (values.length - 1) * fraction;
  const rank = Math.floor(position);
  select(values, rank);
  if (position === rank) return values[rank];
  let next = values[rank + 1];
  for (let index = rank + 2; index < values.length; index++) if (values[index] < next) next = values[index];
  return next === values[rank] ? next : values[rank] + (next - values[rank]) * (position - rank);
}

/**
 * The exact quantile of a column, interpolated linearly between neighbours: 0.5 is the median. Null if it has
 * no values. It keeps every value of a group in memory.
 */
export function quantile<Name extends string>(
  column: Name,
  fraction: number,
): Reducer<Having<Name, number>, FromColumn<Name, 'number'>> {
  if (!(fraction >= 0 && fraction <= 1)) {
    throw new MillraceError('job', `quantile() needs a fraction from 0 to 1, not ${fraction}.`);
  }
  return reducer({
    name: 'quantile',
    columns: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    stateWidth: 1,
    start: (workspace) => new NumberLists(workspace, 'quantile', column, (values) => quantileOf(values, fraction)),
  });
}
