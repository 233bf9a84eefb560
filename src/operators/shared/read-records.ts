import { BATCH_ROWS, type Batch, namedColumns } from '../../data/batch/batch.js';
import { Unpacker } from '../../data/batch/unpacker.js';
import type { Vector } from '../../data/batch/vector.js';
import { type Spans, sliceSpans, spanCount } from '../../data/kernel/heap.js';
import { loadRecords } from '../../data/shuffle/record-list.js';
import type { Processor, TaskContext } from '../contract/task-context.js';

/** Wide rows come fewer to a batch, so that it stays in the processor's cache. */
const BATCH_CELLS = 10 * BATCH_ROWS;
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

export function stored(columns: readonly string[], next: Processor, context: TaskContext): number {
  const { slices = [], limit = Infinity } = context.task;
  const records = sliceSpans(
    context.shuffling(() => loadRecords(slices)),
    0,
    limit,
  );
  forEachBatch(records, columns, (batch) => next.push(batch));
  return spanCount(records);
}
