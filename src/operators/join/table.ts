import { BATCH_ROWS, type Batch, RowChooser } from '../../data/batch/batch.js';
import { Unpacker } from '../../data/batch/unpacker.js';
import { Dictionary } from '../../data/kernel/dictionary.js';
import { Scratch, type Spans, sliceSpans, spanCount } from '../../data/kernel/heap.js';
import { CELL_NULL } from '../../data/kernel/layout.js';
import type { Exchange } from '../contract/plan.js';
import type { Processor } from '../contract/task-context.js';

export interface JoinSides {
  /** The side that is put in a table. The other one, with the columns in `keeps`, looks its rows up there. */
  readonly table: Exchange;
  readonly keeps: string[];
}

/** One side of a join, by key. Its records stay packed until they match. */
export class JoinTable {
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
    private readonly join: JoinSides,
    keepsUnmatched: boolean,
    private readonly records: Spans,
    private readonly next: Processor,
  ) {
    const count = spanCount(records);
    const width = join.table.columns.length;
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
    if (keepsUnmatched) this.nulls = new Scratch().store(Buffer.alloc(width, CELL_NULL));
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
    for (const [index, name] of this.join.table.columns.entries()) joined.columns.set(name, vectors[index]);
    this.next.push(joined);
  }
}
