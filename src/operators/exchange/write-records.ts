// The steps that hand rows as they are to a later stage.
import { type Batch, ColumnPicker, firstRows } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import type { Spans } from '../../data/kernel/heap.js';
import type { RecordBuffer } from '../../data/shuffle/record-buffer.js';
import { counted } from '../../support/wording.js';
import type { GraphNode } from '../contract/graph.js';
import type { StepKind } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { columnList } from '../shared/columns.js';
import { keepRowsWithValues } from '../shared/keep-rows.js';

function recordWriter(
  target: Target,
  context: TaskContext,
  blockBytes: number,
  keysOf: (batch: Batch, packer: Packer) => Spans,
  flush: (records: RecordBuffer) => void,
): Processor {
  const records = context.recordBuffer(target);
  const picker = new ColumnPicker(target.exchange.columns);
  const packer = new Packer();
  const finish = (): void => context.shuffling(() => flush(records));
  return {
    push(batch) {
      records.append(keysOf(batch, packer), picker.pick(batch));
      if (records.bytes >= blockBytes) finish();
    },
    finish,
  };
}

export function writeHashed(target: Target, keys: readonly string[], context: TaskContext): Processor {
  const picker = new ColumnPicker(keys);
  const keysOf = (batch: Batch, packer: Packer): Spans => packer.keys(picker.pick(batch), batch.length);
  return recordWriter(target, context, context.blockBytes, keysOf, (records) => records.flushHashed());
}

export const hashStep: StepKind<GraphNode, { target: Target; keys: string[]; dropNullKeys: boolean }> = {
  describe: ({ keys, target }, _, wording) =>
    `shuffle by ${columnList(keys)} ${wording.destinationOf(target.exchange)}`,
  start({ target, keys, dropNullKeys }, _node, _next, context) {
    const writer = writeHashed(target, keys, context);
    return dropNullKeys ? keepRowsWithValues(keys, [...keys, ...target.exchange.columns], writer) : writer;
  },
};

export const storeStep: StepKind<GraphNode, { target: Target; limit?: number; waiting?: boolean }> = {
  describe: ({ target, limit }, _, wording) =>
    `send ${limit === undefined ? '' : `the first ${counted(limit, 'row')} `}${wording.destinationOf(target.exchange)}`,
  start({ target, limit = Infinity, waiting }, _node, _next, context) {
    // Without marks, plain blocks cannot be divided later, so they are kept to the size of a task.
    const writer = recordWriter(
      target,
      context,
      context.blockBytes / 2,
      (batch, packer) => packer.keys([], batch.length),
      (records) => (waiting ? records.flushWaiting() : records.flushPlain()),
    );
    let room = limit;
    return {
      push(batch) {
        if (room > 0) writer.push(firstRows(batch, room));
        room -= batch.length;
      },
      finish: writer.finish,
    };
  },
};
