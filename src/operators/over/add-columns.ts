import { gatherVector, type Vector } from '../../data/batch/vector.js';
import { Scratch, sliceSpans } from '../../data/kernel/heap.js';
import { RecordOrderer } from '../../data/shuffle/record-list.js';
import type { NodeOf } from '../contract/graph.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { forEachBatch } from '../exchange/read-records.js';
import { readNote } from './carry.js';
import { framedColumn } from './frames.js';
import { isWindowFunction, type Shift } from './functions.js';
import { type Carry, type ColumnMaker, loadPiece, type OverSource, type Piece } from './piece.js';
import { useReducer } from './single-state.js';

function rankColumn({ records, first, end, rowNumbers, carry }: Piece, kind: 'rank' | 'denseRank'): ColumnMaker {
  const ties = new RecordOrderer().groupStarts(sliceSpans(records, first, end), true);
  const scratch = new Scratch();
  const dense = kind === 'denseRank';
  // The first row of a part may tie with the last of the part before.
  const last = { tie: 1, rank: carry?.[kind] ?? 1 };
  return (from, to) => {
    const ranks = scratch.f64(to - from);
    let { tie, rank } = last;
    for (let row = from; row < to; row++) {
      if (row - first === ties[tie]) {
        tie++;
        rank = dense && rowNumbers[row] > 1 ? rank + 1 : rowNumbers[row];
      }
      ranks[row - from] = rank;
    }
    Object.assign(last, { tie, rank });
    return ranks;
  };
}

function setNull(vector: Vector, row: number): void {
  if (Array.isArray(vector)) vector[row] = null;
  else if (vector instanceof Float64Array) vector[row] = Number.NaN;
  else vector.spans.fill(0, row * 2, row * 2 + 2);
}

function shiftedColumn({ inputs, rowNumbers }: Piece, { window, column, rows }: Shift): ColumnMaker {
  const offset = window === 'lag' ? -rows : rows;
  const [indexes, scratch] = [new Scratch(), new Scratch()];
  return (from, to) => {
    const others = indexes.i32(to - from);
    const lacking: number[] = [];
    for (let row = from; row < to; row++) {
      const other = row + offset;
      const sameKey = other >= 0 && other < inputs.length && rowNumbers[other] === rowNumbers[row] + offset;
      others[row - from] = sameKey ? other : row;
      if (!sameKey) lacking.push(row - from);
    }
    const shifted = gatherVector(inputs.columns.get(column) as Vector, others, scratch);
    for (const row of lacking) setNull(shifted, row);
    return shifted;
  };
}

/** Pushes a piece's own rows, with the value of each function. */
export function addColumns(source: OverSource, node: NodeOf<'over'>, next: Processor, context: TaskContext): number {
  const [note] = context.task.tableSlices ?? [];
  const piece = loadPiece(source, node, context, note && readNote<Carry>(note));
  const { records, first, end, rowNumbers, carry } = piece;
  const makers = node.functions.map(([, fn], index): ColumnMaker => {
    if (!isWindowFunction(fn))
      return framedColumn(piece, node.frame, carry?.values[index], () => useReducer(source, node, index, context));
    if ('column' in fn) return shiftedColumn(piece, fn);
    return fn.window === 'rowNumber' ? (from, to) => rowNumbers.subarray(from, to) : rankColumn(piece, fn.window);
  });
  forEachBatch(sliceSpans(records, first, end), source.exchange.columns, (batch, _, done) => {
    for (const [index, [name]] of node.functions.entries())
      batch.columns.set(name, makers[index](first + done, first + done + batch.length));
    next.push(batch);
  });
  return end - first;
}
