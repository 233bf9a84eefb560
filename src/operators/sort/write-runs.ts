import { type Batch, ColumnPicker, RowChooser } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import { kernel, Scratch, type Spans } from '../../data/kernel/heap.js';
import type { StepOf } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';

const MARKS_PER_BLOCK = 256;
/** A first run of this many times the wanted rows gives a bound that few later rows pass. */
const ROWS_PER_WANTED = 32;

/** Writes sorted runs, for a sort or for a loop that has a round for each key. */
export function sort({ target, node: id }: StepOf<'sort'>, context: TaskContext): Processor {
  const node = context.node<'sort' | 'round'>(id);
  const { group, order, limit } =
    node.op === 'sort' ? node : { group: [node.loop.by as string], order: [], limit: undefined };
  const keyPicker = new ColumnPicker([...group, ...order.map((column) => column.name)]);
  const descending = [...group.map(() => false), ...order.map((column) => column.descending)];
  const layout = {
    markBytes: context.blockBytes / MARKS_PER_BLOCK,
    markEveryGroup: node.op === 'round',
    byPrefix: group.length > 0 && limit === undefined,
    limit,
  };
  const records = context.recordBuffer(target);
  const picker = new ColumnPicker(target.exchange.columns);
  const packer = new Packer();
  const chooser = new RowChooser(target.exchange.columns);
  const [bound, keptRows, keptKeys] = [new Scratch(), new Scratch(), new Scratch()];
  /** For the first rows of all: once a run has enough, a later row counts only if it sorts before that run's last. */
  const wanted = group.length === 0 ? (limit ?? Infinity) : Infinity;
  let boundLength = 0;

  function flush(): void {
    const lastKey = context.shuffling(() => records.flushSorted(layout));
    if (lastKey === undefined || wanted === Infinity) return;
    bound.store(Buffer.from(lastKey, 'latin1'));
    boundLength = lastKey.length;
  }

  function appendBeforeBound(batch: Batch, keys: Spans): void {
    const rows = keptRows.i32(batch.length);
    const count = kernel.keysBefore(keys.byteOffset, batch.length, bound.address, boundLength, rows.byteOffset);
    if (count === 0) return;
    const kept = keptKeys.spans(count);
    kernel.gather(keys.byteOffset, rows.byteOffset, count, kept.byteOffset);
    records.append(kept, picker.pick(chooser.choose(batch, rows.subarray(0, count))));
  }

  return {
    push(batch) {
      const keys = packer.sortKeys(keyPicker.pick(batch), batch.length, descending, group.length);
      if (boundLength > 0) appendBeforeBound(batch, keys);
      else records.append(keys, picker.pick(batch));
      if (records.bytes >= context.blockBytes || (boundLength === 0 && records.count > wanted * ROWS_PER_WANTED))
        flush();
    },
    finish: flush,
  };
}
