// The steps that hand rows as they are to a later stage.
import { type Batch, ColumnPicker, firstRows } from '../../batch/batch.js';
import { Packer } from '../../batch/packer.js';
import type { Spans } from '../../kernel/heap.js';
import type { StepOf, Target } from '../../plan/plan.js';
import type { RecordBuffer } from '../../shuffle/record-buffer.js';
import type { Operator, TaskContext } from '../context.js';

const MARKS_PER_BLOCK = 256;

function recordWriter(
  target: Target,
  context: TaskContext,
  blockBytes: number,
  keysOf: (batch: Batch, packer: Packer) => Spans,
  flush: (records: RecordBuffer) => void,
): Operator {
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

export function store({ target, limit = Infinity }: StepOf<'store'>, context: TaskContext): Operator {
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

export function hash(target: Target, keys: readonly string[], context: TaskContext): Operator {
  const picker = new ColumnPicker(keys);
  const keysOf = (batch: Batch, packer: Packer): Spans => packer.keys(picker.pick(batch), batch.length);
  return recordWriter(target, context, context.blockBytes, keysOf, (records) => records.flushHashed());
}

/** Writes sorted runs, for a sort or for a loop that has a round for each key. */
export function sort({ target, node: id }: StepOf<'sort'>, context: TaskContext): Operator {
  const node = context.node<'sort' | 'round'>(id);
  const { group, order, limit } =
    node.op === 'sort' ? node : { group: [node.loop.by as string], order: [], limit: undefined };
  const picker = new ColumnPicker([...group, ...order.map((column) => column.name)]);
  const descending = [...group.map(() => false), ...order.map((column) => column.descending)];
  const layout = {
    markBytes: context.blockBytes / MARKS_PER_BLOCK,
    markEveryGroup: node.op === 'round',
    byPrefix: group.length > 0 && limit === undefined,
    limit,
  };
  const keysOf = (batch: Batch, packer: Packer): Spans =>
    packer.sortKeys(picker.pick(batch), batch.length, descending, group.length);
  return recordWriter(target, context, context.blockBytes, keysOf, (records) => records.flushSorted(layout));
}
