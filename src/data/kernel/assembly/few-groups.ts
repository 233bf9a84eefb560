// With few groups, each row's update would wait for the one before it. A batch's rows are therefore listed by group,
// and each group is reduced in registers. These loops take what those of `reduce.ts` do, with lists in place of rows.
import { TOTAL_COUNT } from '../layout';
import { loadTwo, spanLength, spanStart } from './bytes';
import { addToTotal, increase } from './reduce';

/** Gives each group a span in `lists`, of its rows' offsets in a vector. Each has room for all rows at `to`. */
export function listByGroup(groups: usize, count: u32, groupCount: u32, lists: usize, to: usize): void {
  for (let group: u32 = 0; group < groupCount; group++) {
    store<u32>(lists + group * 8, <u32>to + group * count * 4);
    store<u32>(lists + group * 8, <u32>to + group * count * 4, 4);
  }
  for (let row: u32 = 0; row < count; row++) {
    const list = lists + load<u32>(groups + row * 4) * 8;
    const end = load<u32>(list, 4);
    store<u32>(end, row * 8);
    store<u32>(list, end + 4, 4);
  }
  for (let list = lists; list < lists + groupCount * 8; list += 8)
    store<u32>(list, load<u32>(list, 4) - load<u32>(list), 4);
}

export function countListedRows(states: usize, stride: u32, lists: usize, groupCount: u32): bool {
  for (let group: u32 = 0; group < groupCount; group++)
    increase(states + group * stride, 0, <f64>(spanLength(lists, group) / 4));
  return true;
}

/** The rounding error of `sum`, which is `before + value`. */
function errorOf(before: v128, value: v128, sum: v128): v128 {
  const added = f64x2.sub(sum, before);
  return f64x2.add(f64x2.sub(before, f64x2.sub(sum, added)), f64x2.sub(value, added));
}

function bothLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Adds the listed values, a multiple of four, unless one is null or their total is not finite. */
function addByFours(state: usize, start: usize, end: usize, values: usize): bool {
  let even = f64x2.splat(0);
  let odd = even;
  let errors = even;
  let at = start;
  do {
    const first = inline.always(loadTwo(values + load<u32>(at), values + load<u32>(at, 4)));
    const second = inline.always(loadTwo(values + load<u32>(at, 8), values + load<u32>(at, 12)));
    const nextEven = f64x2.add(even, first);
    const nextOdd = f64x2.add(odd, second);
    const lost = f64x2.add(inline.always(errorOf(even, first, nextEven)), inline.always(errorOf(odd, second, nextOdd)));
    errors = f64x2.add(errors, lost);
    even = nextEven;
    odd = nextOdd;
    at += 16;
  } while (at < end);
  if (Number.isNaN(bothLanes(errors))) return false;
  increase(state, TOTAL_COUNT, <f64>((end - start) / 4));
  addToTotal(state, f64x2.extract_lane(even, 0));
  addToTotal(state, f64x2.extract_lane(even, 1));
  addToTotal(state, f64x2.extract_lane(odd, 0));
  addToTotal(state, f64x2.extract_lane(odd, 1));
  addToTotal(state, bothLanes(errors));
  return true;
}

/** False if it met values that it is slow for. */
export function addListedTotals(states: usize, stride: u32, lists: usize, groupCount: u32, values: usize): bool {
  let wasQuick = true;
  for (let group: u32 = 0; group < groupCount; group++) {
    const state = states + group * stride;
    let at = spanStart(lists, group);
    const end = at + spanLength(lists, group);
    const fours = spanLength(lists, group) & ~15;
    if (fours > 0 && addByFours(state, at, at + fours, values)) at += fours;
    else if (fours > 0) wasQuick = false;
    for (; at < end; at += 4) {
      const value = load<f64>(values + load<u32>(at));
      if (Number.isNaN(value)) continue;
      increase(state, TOTAL_COUNT, 1);
      addToTotal(state, value);
    }
  }
  return wasQuick;
}
