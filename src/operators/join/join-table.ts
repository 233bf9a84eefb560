import { BATCH_ROWS, type Batch, ColumnPicker, RowChooser } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import { Unpacker } from '../../data/batch/unpacker.js';
import { Dictionary } from '../../data/kernel/dictionary.js';
import { Scratch, type Spans, sliceSpans, spanCount } from '../../data/kernel/heap.js';
import { CELL_NULL } from '../../data/kernel/layout.js';
import { sizeOf } from '../../data/shuffle/block.js';
import { loadRecords } from '../../data/shuffle/record-list.js';
import type { Join, SourceOf, StepOf } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { joinSideTooLarge } from '../shared/oversize.js';
import { forEachBatch } from '../shared/read-records.js';
import { hash } from '../shared/write-records.js';

/** One side of a join, by key. Its records stay packed until they match. */
class JoinTable {
  private readonly dictionary = new Dictionary();
  /** Chains of records: the first with each key's code, and the next after each record. -1 ends a chain. */
  private readonly firstOf: Int32Array;
  private readonly nextOf: Int32Array;
  /** The address of a record of nulls, for the rows of a left join that have no partner. */
  private readonly nulls: number | undefined;
  private readonly chooser: RowChooser;
  private readonly unpacker: Unpacker;
  private readonly rows = new Scratch().i32(BATCH_ROWS);
  private readonly partners = new Scratch().spans(BATCH_ROWS);

  constructor(
    private readonly join: Join,
    private readonly records: Spans,
    private readonly next: Processor,
    context: TaskContext,
  ) {
    const count = spanCount(records);
    const width = join.build.columns.length;
    this.firstOf = new Scratch().i32(count).fill(-1);
    this.nextOf = new Scratch().i32(count);
    // Backwards, so that each chain runs in the order of the rows.
    for (let to = count; to > 0; to -= BATCH_ROWS) {
      const from = Math.max(0, to - BATCH_ROWS);
      const codes = this.dictionary.intern(sliceSpans(records, from, to));
      for (let record = to - 1; record >= from; record--) {
        this.nextOf[record] = this.firstOf[codes[record - from]];
        this.firstOf[codes[record - from]] = record;
      }
    }
    if (context.node<'join'>(join.node).how === 'left')
      this.nulls = new Scratch().store(Buffer.alloc(width, CELL_NULL));
    this.chooser = new RowChooser(join.keeps);
    this.unpacker = new Unpacker(width, 'value');
  }

  probe(batch: Batch, keys: Spans): void {
    const { rows, partners, records, nulls } = this;
    const codes = this.dictionary.lookUp(keys);
    let count = 0;
    for (let row = 0; row < codes.length; row++) {
      let record = codes[row] < 0 ? -1 : this.firstOf[codes[row]];
      if (record < 0 && nulls === undefined) continue;
      do {
        rows[count] = row;
        partners[count * 2] = record < 0 ? (nulls as number) : records[record * 2];
        partners[count * 2 + 1] = record < 0 ? 0 : records[record * 2 + 1];
        if (++count === BATCH_ROWS) {
          this.emit(batch, count);
          count = 0;
        }
        if (record >= 0) record = this.nextOf[record];
      } while (record >= 0);
    }
    if (count > 0) this.emit(batch, count);
  }

  private emit(batch: Batch, count: number): void {
    // A left join leaves out no row, so these are all of the batch's, once each.
    const unchanged =
      this.nulls !== undefined && count === batch.length && this.rows[0] === 0 && this.rows[count - 1] === count - 1;
    const joined = unchanged
      ? { ...batch, columns: new Map(batch.columns) }
      : this.chooser.choose(batch, this.rows.subarray(0, count));
    const vectors = this.unpacker.unpack(sliceSpans(this.partners, 0, count));
    for (const [index, name] of this.join.build.columns.entries()) joined.columns.set(name, vectors[index]);
    this.next.push(joined);
  }
}

export function probe(step: StepOf<'probe'>, next: Processor, context: TaskContext): Processor {
  const { keys } = context.node<'join'>(step.node);
  const shared = context.task.tables.find((table) => table.exchange === step.build.id);
  if (!shared) return hash(step.shuffle, keys, context);
  const records = loadRecords([{ location: { data: shared.bytes }, start: 0, end: shared.bytes.length }]);
  const table = new JoinTable(step, records, next, context);
  const picker = new ColumnPicker(keys);
  const packer = new Packer();
  return {
    push: (batch) => table.probe(batch, packer.keys(picker.pick(batch), batch.length)),
    finish: () => next.finish(),
  };
}

/** A table takes about this many times the bytes of its records. */
const TABLE_GROWTH = 3;

/** The join's own stage, for when neither side was small: each task has the same buckets of both. */
export function joinBuckets(source: SourceOf<'join'>, next: Processor, context: TaskContext): number {
  const { slices = [], buildSlices = [], setup } = context.task;
  if (sizeOf(buildSlices) * TABLE_GROWTH > setup.maxTaskBytes) {
    throw joinSideTooLarge(buildSlices, context.node<'join'>(source.node).keys, setup.maxTaskBytes);
  }
  const [records, partners] = context.shuffling(() => [loadRecords(slices), loadRecords(buildSlices)]);
  const table = new JoinTable(source, partners, next, context);
  forEachBatch(records, source.exchange.columns, (batch, keys) => table.probe(batch, keys));
  return spanCount(records);
}
