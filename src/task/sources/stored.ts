import { BATCH_ROWS, type Batch, namedColumns } from '../../batch/batch.js';
import { Unpacker } from '../../batch/unpacker.js';
import type { Vector } from '../../batch/vector.js';
import { type Spans, sliceSpans, spanCount } from '../../kernel/heap.js';
import { loadRecords } from '../../shuffle/record-list.js';
import type { Operator, TaskContext } from '../context.js';

/** Unpacks a list of records a batch at a time. `first` is the index in the list of the batch's first record. */
export function forEachBatch(
  records: Spans,
  columns: readonly string[],
  consume: (batch: Batch & { columns: Map<string, Vector> }, keys: Spans, first: number) => void,
): void {
  const unpacker = new Unpacker(columns.length, 'value');
  for (let first = 0; first < spanCount(records); first += BATCH_ROWS) {
    const keys = sliceSpans(records, first, first + BATCH_ROWS);
    consume({ length: spanCount(keys), columns: namedColumns(columns, unpacker.unpack(keys)) }, keys, first);
  }
}

export function stored(columns: readonly string[], next: Operator, context: TaskContext): number {
  const { slices = [], limit = Infinity } = context.task;
  const records = sliceSpans(
    context.shuffling(() => loadRecords(slices)),
    0,
    limit,
  );
  forEachBatch(records, columns, (batch) => next.push(batch));
  return spanCount(records);
}
