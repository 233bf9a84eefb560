// Turns the states of single rows into those of their frames, for the reducers of `reduce.ts`.
//
//   work  [the state of the block so far][a state for each row of a block]. A row leaves its own state in its slot.
//         When the block is full, each slot takes in those after it, and so holds an end of that block.
import { FOLD_COUNT, FOLD_LARGEST, FOLD_SMALLEST, FOLD_SPREAD, FOLD_TOTAL } from '../layout';
import { increase, keepLargest, keepSmallest, mergePairs, mergeSpreads, mergeTotals } from './reduce';

const FIRST_GROUP = memory.data(4, 4);

function merge(fold: i32, state: usize, later: usize): void {
  if (fold === FOLD_TOTAL) inline.always(mergeTotals(state, 0, FIRST_GROUP, 1, later, later + 8, later + 16));
  else if (fold === FOLD_COUNT) increase(state, 0, load<f64>(later));
  else if (fold === FOLD_SMALLEST) keepSmallest(state, 0, FIRST_GROUP, 1, later);
  else if (fold === FOLD_LARGEST) keepLargest(state, 0, FIRST_GROUP, 1, later);
  else if (fold === FOLD_SPREAD) mergeSpreads(state, 0, FIRST_GROUP, 1, later, later + 8, later + 16, later + 24);
  else mergePairs(state, 0, FIRST_GROUP, 1, later, later + 8, later + 16, later + 24, later + 32, later + 40);
}

function copyState(to: usize, from: usize, size: u32): void {
  for (let at: u32 = 0; at < size; at += 8) store<u64>(to + at, load<u64>(from + at));
}

/** A `frame` of 0 is all the rows so far. `rowNumbers` count from 1 in each key, and `work` lasts from call to call. */
export function frameStates(
  fold: i32,
  states: usize,
  width: u32,
  count: u32,
  rowNumbers: usize,
  frame: u32,
  work: usize,
): void {
  const size = width * 8;
  const slots = work + size;
  const slotsEnd = slots + frame * size;
  let slot = frame > 0 ? slots + <u32>((<u64>load<f64>(rowNumbers) - 1) % frame) * size : 0;
  for (let row: u32 = 0; row < count; row++) {
    const state = states + row * size;
    const rowNumber = load<f64>(rowNumbers + row * 8);
    if (frame > 0 && (rowNumber === 1 || slot === slotsEnd)) slot = slots;
    if (rowNumber === 1 || slot === slots) inline.always(copyState(work, state, size));
    else merge(fold, work, state);
    if (frame > 0) {
      if (slot === slots && rowNumber > 1)
        for (let end = slotsEnd - 2 * size; end > slots; end -= size) merge(fold, end, end + size);
      inline.always(copyState(slot, state, size));
      slot += size;
    }
    const reachesBack = frame > 0 && rowNumber > <f64>frame && slot < slotsEnd;
    inline.always(copyState(state, reachesBack ? slot : work, size));
    if (reachesBack) merge(fold, state, work);
  }
}
