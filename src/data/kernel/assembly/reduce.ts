// The loops of the numeric reducers. Each takes the first group's state, the bytes from one group's to the next,
// each row's group, the number of rows, and then columns:
// of values to add, where NaN is null, or of the fields of states to merge.
import {
  PAIRS_COUNT,
  PAIRS_MEAN_X,
  PAIRS_MEAN_Y,
  PAIRS_PRODUCTS,
  PAIRS_SQUARES_X,
  PAIRS_SQUARES_Y,
  SPREAD_ANCHOR,
  SPREAD_COUNT,
  SPREAD_MEAN,
  SPREAD_SQUARES,
  TOTAL_COUNT,
  TOTAL_ERROR,
  TOTAL_SCALE,
  TOTAL_SUM,
} from '../layout';

function stateOf(states: usize, stride: u32, groups: usize, row: u32): usize {
  return states + load<u32>(groups + row * 4) * stride;
}

function get(numbers: usize, index: u32): f64 {
  return load<f64>(numbers + index * 8);
}

function set(numbers: usize, index: u32, value: f64): void {
  store<f64>(numbers + index * 8, value);
}

export function increase(numbers: usize, index: u32, amount: f64): void {
  store<f64>(numbers + index * 8, load<f64>(numbers + index * 8) + amount);
}

export function countRows(states: usize, stride: u32, groups: usize, count: u32): void {
  for (let row: u32 = 0; row < count; row++) increase(stateOf(states, stride, groups, row), 0, 1);
}

export function countValues(states: usize, stride: u32, groups: usize, count: u32, values: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    if (!Number.isNaN(get(values, row))) increase(stateOf(states, stride, groups, row), 0, 1);
  }
}

export function mergeCounts(states: usize, stride: u32, groups: usize, count: u32, counts: usize): void {
  for (let row: u32 = 0; row < count; row++) increase(stateOf(states, stride, groups, row), 0, get(counts, row));
}

export function keepSmallest(states: usize, stride: u32, groups: usize, count: u32, values: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const state = stateOf(states, stride, groups, row);
    const value = get(values, row);
    if (!(value >= get(state, 0)) && !Number.isNaN(value)) set(state, 0, value);
  }
}

export function keepLargest(states: usize, stride: u32, groups: usize, count: u32, values: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const state = stateOf(states, stride, groups, row);
    const value = get(values, row);
    if (!(value <= get(state, 0)) && !Number.isNaN(value)) set(state, 0, value);
  }
}

/** The state is the `k` largest values, falling. */
export function keepTop(states: usize, stride: u32, groups: usize, count: u32, values: usize, k: u32): void {
  for (let row: u32 = 0; row < count; row++) {
    const state = stateOf(states, stride, groups, row);
    const value = get(values, row);
    if (value <= get(state, k - 1) || Number.isNaN(value)) continue;
    let place = k - 1;
    for (; place > 0 && !(value <= get(state, place - 1)); place--) set(state, place, get(state, place - 1));
    set(state, place, value);
  }
}

/** Goes on at a smaller scale, since later values may bring the total back, and a mean is smaller than it. */
function addScaled(state: usize, scaled: f64): void {
  const sum = get(state, TOTAL_SUM);
  if (sum < Infinity) set(state, TOTAL_ERROR, sum / TOTAL_SCALE + get(state, TOTAL_ERROR) / TOTAL_SCALE);
  set(state, TOTAL_SUM, Infinity);
  increase(state, TOTAL_ERROR, scaled);
}

/**
 * Keeps the rounding error of each addition beside the sum (Knuth's two-sum). That costs little, and leaves the
 * result all but independent of how the input was cut.
 */
export function addToTotal(state: usize, value: f64): void {
  const before = get(state, TOTAL_SUM);
  const sum = before + value;
  const added = sum - before;
  const error = before - (sum - added) + (value - added);
  if (Number.isNaN(error)) {
    inline.always(addScaled(state, value / TOTAL_SCALE));
  } else {
    increase(state, TOTAL_ERROR, error);
    set(state, TOTAL_SUM, sum);
  }
}

export function addTotals(states: usize, stride: u32, groups: usize, count: u32, values: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const value = get(values, row);
    if (Number.isNaN(value)) continue;
    const state = stateOf(states, stride, groups, row);
    increase(state, TOTAL_COUNT, 1);
    inline.always(addToTotal(state, value));
  }
}

export function mergeTotals(
  states: usize,
  stride: u32,
  groups: usize,
  count: u32,
  counts: usize,
  sums: usize,
  errors: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    const state = stateOf(states, stride, groups, row);
    increase(state, TOTAL_COUNT, get(counts, row));
    if (get(sums, row) === Infinity) {
      addScaled(state, get(errors, row));
      continue;
    }
    increase(state, TOTAL_ERROR, get(errors, row) / (get(state, TOTAL_SUM) < Infinity ? 1 : TOTAL_SCALE));
    inline.always(addToTotal(state, get(sums, row)));
  }
}

/** An infinite value leaves a spread undefined. Finite ones that overflow make it infinite, in whatever order. */
function overflowSpread(state: usize, isUndefined: bool): void {
  set(state, SPREAD_MEAN, 0);
  increase(state, SPREAD_SQUARES, isUndefined ? NaN : Infinity);
}

/**
 * Welford's update. Values are measured from the group's first, so that the running mean stays small and keeps
 * its precision when they are far from zero and close together.
 */
export function addSpreads(states: usize, stride: u32, groups: usize, count: u32, values: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    if (Number.isNaN(get(values, row))) continue;
    const state = stateOf(states, stride, groups, row);
    if (get(state, SPREAD_COUNT) === 0) set(state, SPREAD_ANCHOR, get(values, row));
    increase(state, SPREAD_COUNT, 1);
    const value = get(values, row) - get(state, SPREAD_ANCHOR);
    const delta = value - get(state, SPREAD_MEAN);
    increase(state, SPREAD_MEAN, delta / get(state, SPREAD_COUNT));
    const growth = delta * (value - get(state, SPREAD_MEAN));
    if (growth < Infinity) increase(state, SPREAD_SQUARES, growth);
    else inline.always(overflowSpread(state, abs(get(values, row)) === Infinity));
  }
}

/** Chan's formula. */
export function mergeSpreads(
  states: usize,
  stride: u32,
  groups: usize,
  count: u32,
  counts: usize,
  anchors: usize,
  means: usize,
  squares: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    if (get(counts, row) === 0) continue;
    const state = stateOf(states, stride, groups, row);
    const before = get(state, SPREAD_COUNT);
    if (before === 0) set(state, SPREAD_ANCHOR, get(anchors, row));
    const share = get(counts, row) / (before + get(counts, row));
    const delta = get(anchors, row) - get(state, SPREAD_ANCHOR) + get(means, row) - get(state, SPREAD_MEAN);
    increase(state, SPREAD_COUNT, get(counts, row));
    increase(state, SPREAD_MEAN, delta * share);
    const growth = get(squares, row) + delta * before * share * delta;
    if (growth < Infinity) increase(state, SPREAD_SQUARES, growth);
    else overflowSpread(state, Number.isNaN(get(squares, row)));
  }
}

/** Takes in `count` points around (`x`, `y`). The caller adds their spread among themselves. */
function shiftPairs(state: usize, count: f64, x: f64, y: f64): void {
  const share = count / (get(state, PAIRS_COUNT) + count);
  const weight = get(state, PAIRS_COUNT) * share;
  const deltaX = x - get(state, PAIRS_MEAN_X);
  const deltaY = y - get(state, PAIRS_MEAN_Y);
  increase(state, PAIRS_COUNT, count);
  increase(state, PAIRS_MEAN_X, deltaX * share);
  increase(state, PAIRS_MEAN_Y, deltaY * share);
  increase(state, PAIRS_SQUARES_X, weight * deltaX * deltaX);
  increase(state, PAIRS_SQUARES_Y, weight * deltaY * deltaY);
  increase(state, PAIRS_PRODUCTS, weight * deltaX * deltaY);
}

export function addPairs(states: usize, stride: u32, groups: usize, count: u32, xs: usize, ys: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    if (Number.isNaN(get(xs, row)) || Number.isNaN(get(ys, row))) continue;
    inline.always(shiftPairs(stateOf(states, stride, groups, row), 1, get(xs, row), get(ys, row)));
  }
}

export function mergePairs(
  states: usize,
  stride: u32,
  groups: usize,
  count: u32,
  counts: usize,
  meansX: usize,
  meansY: usize,
  squaresX: usize,
  squaresY: usize,
  products: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    if (get(counts, row) === 0) continue;
    const state = stateOf(states, stride, groups, row);
    shiftPairs(state, get(counts, row), get(meansX, row), get(meansY, row));
    increase(state, PAIRS_SQUARES_X, get(squaresX, row));
    increase(state, PAIRS_SQUARES_Y, get(squaresY, row));
    increase(state, PAIRS_PRODUCTS, get(products, row));
  }
}
