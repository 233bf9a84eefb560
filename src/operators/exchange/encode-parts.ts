// The last stage of a partitioned output. A task has a range of folders, or some rows of a large one.
import { ColumnPicker } from '../../data/batch/batch.js';
import { sliceVector } from '../../data/batch/vector.js';
import { heap, Scratch, spanCount } from '../../data/kernel/heap.js';
import { columnIn, type Schema, type SchemaColumn } from '../../data/schema.js';
import { RecordOrderer } from '../../data/shuffle/record-list.js';
import type { TypedEncoderFactory } from '../../io/formats/format.js';
import { pieceHead } from '../../io/formats/part-pieces.js';
import type { StoredColumn } from '../../io/formats/stored-type.js';
import { copyInto } from '../../support/bytes.js';
import { MiB } from '../../support/units.js';
import type { GraphNode } from '../contract/graph.js';
import type { SourceKind } from '../contract/operator.js';
import type { Exchange, Target } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { mergeRuns, rangeTasks } from '../shared/sorted-runs.js';
import { KEY_END_BYTES } from './partition.js';
import { forEachBatch, storedSource } from './read-records.js';
import { textEncoder } from './render.js';

/** Enough for a row group of a useful size. */
const TASK_BYTES = 8 * MiB;
const BLOCK_BYTES = 2 * MiB;

export interface PartsSource {
  readonly exchange: Exchange;
  readonly target: Target;
  readonly schema: Schema;
  readonly columns: readonly StoredColumn[];
}

type Emit = Parameters<TypedEncoderFactory>[2];

function encoderOf(
  { schema, columns }: PartsSource,
  expectedRows: number,
  context: TaskContext,
  emit: Emit,
): ReturnType<TypedEncoderFactory> {
  const types = columns.map(({ type }) => type);
  if (context.typedEncoderFor) return context.typedEncoderFor(types, expectedRows, emit);
  const stored = columns.map(({ name }) => columnIn(schema, name) as SchemaColumn);
  return textEncoder(stored, undefined, context, emit);
}

function run(source: PartsSource, _node: GraphNode, _next: Processor, context: TaskContext): number {
  const orderer = new RecordOrderer();
  const records = mergeRuns(orderer, context);
  const starts = orderer.groupStarts(records);
  const picker = new ColumnPicker(source.columns.map(({ name }) => name));
  const block = new Scratch();
  let [length, rows, group] = [0, 0, 0];

  function flush(): void {
    const bytes = heap.bytes.subarray(block.address, block.address + length);
    if (rows > 0) context.writer.write(bytes, { exchange: source.target.exchange.id, lane: 0, rows });
    [length, rows] = [0, 0];
  }

  const largest = starts.reduce((most, start, index) => Math.max(most, start - (starts[index - 1] ?? 0)), 0);
  const encoder = encoderOf(source, largest, context, (bytes, count) => {
    const [address, keyBytes] = records.subarray(starts[group] * 2);
    const path = heap.bytes.toString('utf8', address, address + keyBytes - KEY_END_BYTES);
    for (const part of [pieceHead({ path, bytes }), bytes]) {
      const start = block.extend(length + part.length, length);
      copyInto(heap.bytes, start + length, part);
      length += part.length;
    }
    rows += count;
    if (length >= BLOCK_BYTES) flush();
  });

  forEachBatch(records, source.exchange.columns, (batch, _, first) => {
    const vectors = picker.pick(batch);
    for (let from = 0; from < batch.length; ) {
      const to = Math.min(batch.length, starts[group + 1] - first);
      encoder.push(
        vectors.map((vector) => sliceVector(vector, from, to)),
        to - from,
      );
      from = to;
      if (first + to < starts[group + 1]) continue;
      encoder.finish();
      group++;
    }
  });
  flush();
  return spanCount(records);
}

export const partsSource: SourceKind<GraphNode, PartsSource> = {
  describe: storedSource.describe,
  tasks: (_source, _node, input) => rangeTasks({ ...input, taskBytes: Math.max(input.taskBytes, TASK_BYTES) }, false),
  run,
};
