// A reducer's result for the frame of each row. A sliding frame is never subtracted from. A key's rows are cut into
// blocks as long as the frame, so that each frame is an end of one block merged with a start of the next.
import { BATCH_ROWS } from '../../data/batch/batch.js';
import { gatherVector } from '../../data/batch/vector.js';
import { VectorBuilder } from '../../data/batch/vector-builder.js';
import { heap, kernel, Scratch } from '../../data/kernel/heap.js';
import {
  FOLD_COUNT,
  FOLD_LARGEST,
  FOLD_PAIRS,
  FOLD_SMALLEST,
  FOLD_SPREAD,
  FOLD_TOTAL,
} from '../../data/kernel/layout.js';
import type { ColumnMaker, Piece } from './piece.js';
import { copyOf, type ReducerUse, type SavedState, SingleState } from './single-state.js';
import { slidingResults } from './sliders.js';

/** The reducers that the kernel can frame, by their merging loops. */
const KERNEL_FOLDS = new Map<unknown, number>([
  ['mergeCounts', FOLD_COUNT],
  ['keepSmallest', FOLD_SMALLEST],
  ['keepLargest', FOLD_LARGEST],
  ['mergeTotals', FOLD_TOTAL],
  ['mergeSpreads', FOLD_SPREAD],
  ['mergePairs', FOLD_PAIRS],
]);

/** Up to this many rows, adding each frame anew costs less than copying states. */
const SHORT_FRAME = 32;

function rowByRow(resultAt: (row: number) => unknown): ColumnMaker {
  const builder = new VectorBuilder();
  return (from, to) => {
    builder.start(to - from);
    for (let row = from; row < to; row++) builder.set(row - from, resultAt(row));
    return builder.finish();
  };
}

function wholeKeys({ inputs, starts }: Piece, { accumulator, add }: ReducerUse): ColumnMaker {
  const keys = starts.length - 1;
  const builder = new VectorBuilder().start(keys);
  const keyOfRow = new Scratch().i32(inputs.length);
  const scratch = new Scratch();
  for (let first = 0; first < keys; first += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, keys - first);
    const groups = keyOfRow.subarray(starts[first], starts[first + count]);
    for (let key = first, row = starts[first]; key < first + count; key++)
      while (row < starts[key + 1]) keyOfRow[row++] = key - first;
    accumulator.clear();
    accumulator.reserve(count);
    add(inputs, starts[first], groups);
    for (const [group, result] of accumulator.results(0, count).entries()) builder.set(first + group, result);
    for (let row = 0; row < groups.length; row++) groups[row] += first;
  }
  const results = builder.finish();
  return (from, to) => {
    const values = gatherVector(results, keyOfRow.subarray(from, to), scratch);
    return Array.isArray(values) ? values.map(copyOf) : values;
  };
}

/** A reducer may set some values apart from its table, as `sum` does bigints. Its states are then not all numbers. */
function fitsKernel({ inputs }: Piece, carried: SavedState | undefined, use: ReducerUse): boolean {
  const { accumulator, reducer } = use;
  if (!KERNEL_FOLDS.has(accumulator.mergeLoop)) return false;
  if (!reducer.columns.every((name) => inputs.columns.get(name) instanceof Float64Array)) return false;
  const all = new SingleState(use);
  if (carried) all.merge(carried);
  all.add(inputs, 0, inputs.length);
  return accumulator.states(0, 1).every((field) => field instanceof Float64Array);
}

/** Each row is a group, whose state the kernel turns from that of the row into that of its frame. */
function inKernel(piece: Piece, frame: number, carried: SavedState | undefined, use: ReducerUse): ColumnMaker {
  const { inputs, rowNumbers, first } = piece;
  const { accumulator, workspace, add } = use;
  const { table } = workspace;
  const fold = KERNEL_FOLDS.get(accumulator.mergeLoop) as number;
  const block = frame > inputs.length ? 0 : frame;
  const work = new Scratch().reserve((block + 1) * table.stride * 8);
  const ownGroups = new Scratch().i32(BATCH_ROWS);
  for (let row = 0; row < BATCH_ROWS; row++) ownGroups[row] = row;

  function advance(from: number, to: number): void {
    accumulator.clear();
    accumulator.reserve(to - from);
    add(inputs, from, ownGroups.subarray(0, to - from));
    kernel.frameStates(fold, table.address, table.stride, to - from, rowNumbers.byteOffset + from * 8, block, work);
  }

  if (carried) {
    new SingleState(use).merge(carried);
    heap.f64(work, table.stride).set(table.numbers());
  } else {
    for (let from = Math.max(0, first - frame + 1); from < first; from += BATCH_ROWS)
      advance(from, Math.min(from + BATCH_ROWS, first));
  }
  return (from, to) => {
    advance(from, to);
    return accumulator.results(0, to - from);
  };
}

function running({ inputs, rowNumbers }: Piece, carried: SavedState | undefined, state: SingleState): ColumnMaker {
  if (carried) state.merge(carried);
  return rowByRow((row) => (rowNumbers[row] === 1 ? state.reset() : state).add(inputs, row, row + 1).resultSoFar());
}

function sliding({ inputs, rowNumbers }: Piece, frame: number, state: SingleState, start: SingleState): ColumnMaker {
  let block = -1;
  /** The states of the ends of the block before, with the longest last. */
  let ends: SavedState[] = [];
  return rowByRow((row) => {
    const oldest = row + 1 - Math.min(rowNumbers[row], frame);
    if (frame <= SHORT_FRAME)
      return state
        .reset()
        .add(inputs, oldest, row + 1)
        .result();
    const blockStart = row - ((rowNumbers[row] - 1) % frame);
    if (blockStart !== block) {
      [block, ends] = [blockStart, []];
      start.reset().add(inputs, block, row);
      for (let at = block - 1; at >= oldest; at--) {
        state.reset().add(inputs, at, at + 1);
        if (ends.length > 0) state.merge(ends[ends.length - 1].map(copyOf));
        ends.push(state.save());
      }
    }
    state.reset();
    if (oldest < block) state.merge(ends.pop() as SavedState);
    return state.merge(start.add(inputs, row, row + 1).save()).result();
  });
}

/** `carried` is the reducer's value in the piece's carry, and `start` gives a fresh accumulator. */
export function framedColumn(
  piece: Piece,
  frame: number | 'all',
  carried: unknown,
  start: () => ReducerUse,
): ColumnMaker {
  if (frame === 'all') return piece.carry ? rowByRow(() => copyOf(carried)) : wholeKeys(piece, start());
  const use = start();
  const state = carried as SavedState | undefined;
  if (fitsKernel(piece, state, use)) return inKernel(piece, frame, state, use);
  const resultAt = slidingResults(piece, frame, use.reducer);
  if (resultAt) return rowByRow(resultAt);
  if (frame === Infinity) return running(piece, state, new SingleState(use));
  return sliding(piece, frame, new SingleState(use), new SingleState(start()));
}
