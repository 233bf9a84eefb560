// The steps that hand rows as they are to a later stage.
import { type Batch, ColumnPicker, firstRows } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import type { Spans } from '../../data/kernel/heap.js';
import type { RecordBuffer } from '../../data/shuffle/record-buffer.js';
import type { StepOf, Target } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';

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

export function store({ target, limit = Infinity }: StepOf<'store'>, context: TaskContext): Processor {
  // Plain blocks cannot be divided later, so they are kept to the size of a task.
  const writer = recordWriter(
    target,
    context,
    context.blockBytes / 2,
    (batch, packer) => packer.keys([], batch.length),
    (records) => records.flushPlain(),
  );
  let room = limit;
  return {
    push(batch) {
      if (room > 0) writer.push(firstRows(batch, room));
      room -= batch.length;
    },
    finish: writer.finish,
  };
}

export function hash(target: Target, keys: readonly string[], context: TaskContext): Processor {
  const picker = new ColumnPicker(keys);
  const keysOf = (batch: Batch, packer: Packer): Spans => packer.keys(picker.pick(batch), batch.length);
  return recordWriter(target, context, context.blockBytes, keysOf, (records) => records.flushHashed());
}
