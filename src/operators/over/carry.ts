// For a key that is cut into parts. A task for each part summarizes it, and one task for the key then goes through the
// summaries in their order, and writes each part's `Carry`. Both kinds of note are plain data, in one cell.
import { Packer } from '../../data/batch/packer.js';
import type { Vector } from '../../data/batch/vector.js';
import { decodeAllRows } from '../../data/codec/rows.js';
import { heap, kernel, Scratch, type Spans, sliceSpans, spanCount } from '../../data/kernel/heap.js';
import { type Slice, sizeOf } from '../../data/shuffle/block.js';
import { readSlices } from '../../data/shuffle/read-slices.js';
import { keyText, RecordOrderer } from '../../data/shuffle/record-list.js';
import { ownedCopy } from '../../support/bytes.js';
import type { NodeOf } from '../contract/graph.js';
import type { Target } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { isWindowFunction } from './functions.js';
import { type Carry, loadPiece, type OverSource, reachOf } from './piece.js';
import { type SavedState, SingleState, useReducer } from './single-state.js';

export const NOTE = '\0note';

interface Summary {
  readonly rows: number;
  /** The runs of rows that tie in the order: how many there are, and where the last starts. */
  readonly ties: number;
  readonly lastTieStart: number;
  readonly firstKey: string;
  readonly lastKey: string;
  /** The records that other parts can reach. */
  readonly head: Uint8Array;
  readonly tail: Uint8Array;
  readonly states: (SavedState | undefined)[];
}

/** Each note is a block of its own, so that the driver can hand it on without reading it. */
export function writeNotes(target: Target, context: TaskContext): Processor {
  const [records, packer] = [context.recordBuffer(target), new Packer()];
  return {
    push({ columns }) {
      records.append(packer.keys([], 1), [columns.get(NOTE) as Vector]);
      records.flushPlain();
    },
    finish() {},
  };
}

function pushNote(next: Processor, note: Summary | Carry): void {
  next.push({ length: 1, columns: new Map([[NOTE, [note]]]) });
}

export function readNote<Note extends Summary | Carry>(slice: Slice): Note {
  const bytes = Buffer.allocUnsafe(sizeOf([slice]));
  readSlices([slice], bytes);
  return decodeAllRows(bytes, [NOTE])[0][NOTE] as Note;
}

/** A fresh state for each reducer that is carried by its state, at that function's index. */
function carriedStates(source: OverSource, node: NodeOf<'over'>, context: TaskContext): (SingleState | undefined)[] {
  const slides = node.frame !== 'all' && node.frame < Infinity;
  return node.functions.map(([, fn], index) =>
    slides || isWindowFunction(fn) ? undefined : new SingleState(useReducer(source, node, index, context)),
  );
}

export function summarize(source: OverSource, node: NodeOf<'over'>, next: Processor, context: TaskContext): number {
  const { records, inputs, end: rows } = loadPiece(source, node, context);
  const ties = new RecordOrderer().groupStarts(records, true);
  const { before, after } = reachOf(node);
  const [room, offsets] = [new Scratch().reserve(sizeOf(context.task.slices ?? [])), new Scratch().i32(rows + 1)];
  function bytesOf(list: Spans): Uint8Array {
    kernel.copyRecords(list.byteOffset, spanCount(list), room, offsets.byteOffset);
    return ownedCopy(heap.bytes.subarray(room, room + offsets[spanCount(list)]));
  }
  pushNote(next, {
    rows,
    ties: ties.length - 1,
    lastTieStart: ties.at(-2) ?? 0,
    firstKey: rows > 0 ? keyText(records, 0) : '',
    lastKey: rows > 0 ? keyText(records, rows - 1) : '',
    head: bytesOf(sliceSpans(records, 0, after)),
    tail: bytesOf(sliceSpans(records, Math.max(0, rows - before), rows)),
    states: carriedStates(source, node, context).map((state) => state?.add(inputs, 0, rows).view()),
  });
  return rows;
}

export function carryOver(source: OverSource, node: NodeOf<'over'>, next: Processor, context: TaskContext): number {
  const { slices = [] } = context.task;
  const reach = reachOf(node);
  const states = carriedStates(source, node, context);
  function takeIn(summary: Summary): void {
    for (const [index, state] of states.entries()) state?.merge(summary.states[index] as SavedState);
  }
  /** Reads summaries again, since those of a whole key need not fit in memory. */
  function nearest(part: number, step: 1 | -1, wanted: number): Summary[] {
    const found: Summary[] = [];
    for (let at = part + step, rows = 0; rows < wanted && slices[at]; at += step) {
      found.push(readNote(slices[at]));
      rows += found[found.length - 1].rows;
    }
    return found;
  }

  if (node.frame === 'all') for (const slice of slices) takeIn(readNote(slice));
  const results = node.frame === 'all' ? states.map((state) => state?.result()) : undefined;
  let last = { rows: 0, rank: 0, denseRank: 0, key: undefined as string | undefined };
  for (const [part, slice] of slices.entries()) {
    const summary = readNote<Summary>(slice);
    const [rank, denseRank] =
      summary.firstKey === last.key ? [last.rank, last.denseRank] : [last.rows + 1, last.denseRank + 1];
    pushNote(next, {
      rowsBefore: last.rows,
      rank,
      denseRank,
      before: nearest(part, -1, reach.before)
        .map(({ tail }) => tail)
        .reverse(),
      after: nearest(part, 1, reach.after).map(({ head }) => head),
      values: results ?? states.map((state) => state?.view()),
    });
    if (!results) takeIn(summary);
    last = {
      rows: last.rows + summary.rows,
      rank: summary.ties > 1 ? last.rows + summary.lastTieStart + 1 : rank,
      denseRank: denseRank + summary.ties - 1,
      key: summary.lastKey,
    };
  }
  return slices.length;
}
