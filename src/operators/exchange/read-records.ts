import { BATCH_ROWS, type Batch, namedColumns } from '../../data/batch/batch.js';
import { Unpacker } from '../../data/batch/unpacker.js';
import type { Vector } from '../../data/batch/vector.js';
import { type Spans, sliceSpans, spanCount } from '../../data/kernel/heap.js';
import type { Block, Slice } from '../../data/shuffle/block.js';
import { wholeBlock } from '../../data/shuffle/block.js';
import { gatherSlices } from '../../data/shuffle/divide.js';
import { loadRecords } from '../../data/shuffle/record-list.js';
import type { GraphNode } from '../contract/graph.js';
import type { SourceKind } from '../contract/operator.js';
import type { Exchange } from '../contract/plan.js';
import type { TaskInput } from '../contract/task.js';
import type { Processor, TaskContext } from '../contract/task-context.js';

/** Wide rows come fewer to a batch, so that it stays in the processor's cache. */
const BATCH_CELLS = 20_480;
const MIN_BATCH_ROWS = 128;

/** Unpacks a list of records a batch at a time. `first` is the index in the list of the batch's first record. */
export function forEachBatch(
  records: Spans,
  columns: readonly string[],
  consume: (batch: Batch & { columns: Map<string, Vector> }, keys: Spans, first: number) => void,
): void {
  const unpacker = new Unpacker(columns.length, 'value');
  const rows = Math.min(BATCH_ROWS, Math.max(Math.floor(BATCH_CELLS / columns.length), MIN_BATCH_ROWS));
  for (let first = 0; first < spanCount(records); first += rows) {
    const keys = sliceSpans(records, first, first + rows);
    consume({ length: spanCount(keys), columns: namedColumns(columns, unpacker.unpack(keys)) }, keys, first);
  }
}

export interface FromExchange {
  readonly exchange: Exchange;
}

/** Pushes the rows of a task's slices, up to `limit`, and returns how many there were. */
export function readStored({ columns }: Exchange, next: Processor, context: TaskContext, limit = Infinity): number {
  const records = sliceSpans(
    context.shuffling(() => loadRecords(context.task.slices ?? [])),
    0,
    limit,
  );
  forEachBatch(records, columns, (batch) => next.push(batch));
  return spanCount(records);
}

export function plainTasks(slices: readonly Slice[], taskBytes: number): TaskInput[] {
  return gatherSlices(slices, taskBytes).map((gathered) => ({ slices: gathered }));
}

/** A task for each block, which knows the number of its first row among all of them. */
export function numberedTasks(blocks: readonly Block[]): (TaskInput & { firstRow: number })[] {
  let rows = 0;
  return blocks.map((block) => {
    rows += block.rows;
    return { slices: [wholeBlock(block)], firstRow: rows - block.rows };
  });
}

/** Rows that had to wait, read back as they were. */
export const storedSource: SourceKind<GraphNode, FromExchange> = {
  describe: ({ exchange }, _, wording) => `take the rows from ${wording.writersOf(exchange)}`,
  tasks: (_source, _node, { blocks, taskBytes }) => plainTasks(blocks.map(wholeBlock), taskBytes),
  run: ({ exchange }, _, next, context) => readStored(exchange, next, context),
};
