import { BATCH_ROWS, type Batch, RowChooser } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import { Unpacker } from '../../data/batch/unpacker.js';
import type { Vector } from '../../data/batch/vector.js';
import { heap, kernel, Scratch, type Spans, sliceSpans } from '../../data/kernel/heap.js';
import { CELL_NULL, RESULT_CURSOR } from '../../data/kernel/layout.js';
import type { Exchange } from '../contract/plan.js';
import type { Processor } from '../contract/task-context.js';
import type { RecordIndex } from './record-index.js';

export interface JoinSides {
  /** The side that is put in a table. The other one, with the columns in `keeps`, looks its rows up there. */
  readonly table: Exchange;
  readonly keeps: string[];
}

/** One side of a join, by key. Its records stay packed until they match. */
export class JoinTable {
  /** The address of a record of nulls, for the rows of a left join that have no partner. Otherwise 0. */
  private readonly nulls: number;
  private readonly chooser: RowChooser;
  private readonly unpacker: Unpacker;
  private readonly packer = new Packer();
  private readonly numbers = new Scratch();
  private readonly found = new Scratch();
  private readonly rows = new Scratch().i32(BATCH_ROWS);
  private readonly partners = new Scratch().spans(BATCH_ROWS);

  constructor(
    private readonly join: JoinSides,
    keepsUnmatched: boolean,
    private readonly index: RecordIndex,
    private readonly next: Processor,
  ) {
    const width = join.table.columns.length;
    this.nulls = keepsUnmatched ? new Scratch().store(Buffer.alloc(width, CELL_NULL)) : 0;
    this.chooser = new RowChooser(join.keeps);
    this.unpacker = new Unpacker(width, 'value');
  }

  probe(batch: Batch, keys: readonly Vector[]): void {
    const [first] = keys;
    if (this.index.kind === 'keys' || keys.length !== 1 || !(first instanceof Float64Array)) {
      this.probePacked(batch, this.packer.keys(keys, batch.length));
      return;
    }
    const found = this.found.i32(batch.length);
    this.index.find(first, found);
    this.emitMatches(batch, found);
  }

  probePacked(batch: Batch, keys: Spans): void {
    const found = this.found.i32(batch.length);
    if (this.index.kind === 'keys') {
      this.index.find(keys, found);
    } else {
      const numbers = this.numbers.f64(batch.length);
      kernel.unpackWholes(keys.byteOffset, batch.length, numbers.byteOffset);
      this.index.find(numbers, found);
    }
    this.emitMatches(batch, found);
  }

  private emitMatches(batch: Batch, found: Int32Array): void {
    const lists = [this.rows.byteOffset, this.partners.byteOffset, BATCH_ROWS];
    for (let row = 0; row < batch.length; ) {
      const count = kernel.listMatches(found.byteOffset, row, batch.length, this.nulls, ...lists);
      row = heap.result(RESULT_CURSOR);
      if (count > 0) this.emit(batch, count);
    }
  }

  private emit(batch: Batch, count: number): void {
    // A left join leaves out no row, so these are all of the batch's, once each.
    const unchanged =
      this.nulls !== 0 && count === batch.length && this.rows[0] === 0 && this.rows[count - 1] === count - 1;
    const joined = unchanged
      ? { ...batch, columns: new Map(batch.columns) }
      : this.chooser.choose(batch, this.rows.subarray(0, count));
    const vectors = this.unpacker.unpack(sliceSpans(this.partners, 0, count));
    for (const [index, name] of this.join.table.columns.entries()) joined.columns.set(name, vectors[index]);
    this.next.push(joined);
  }
}
