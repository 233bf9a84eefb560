import { BATCH_ROWS, type Batch, namedColumns, RowChooser } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import { Unpacker } from '../../data/batch/unpacker.js';
import type { Vector } from '../../data/batch/vector.js';
import { heap, kernel, Scratch, type Spans, sliceSpans } from '../../data/kernel/heap.js';
import { CELL_NULL, RESULT_CURSOR } from '../../data/kernel/layout.js';
import type { Exchange } from '../contract/plan.js';
import type { Processor } from '../contract/task-context.js';
import type { RecordIndex } from './record-index.js';

export type JoinKind = 'inner' | 'left' | 'right' | 'semi' | 'anti';

export interface JoinSides {
  /** The side that is put in a table. The other one looks its rows up there, by `keys`. */
  readonly table: Exchange;
  readonly keys: readonly string[];
  /** The columns of those rows that go on, and what they are then called. */
  readonly keeps: string[];
  readonly gives: string[];
}

/** One side of a join, by key. Its records stay packed until they match. */
export class JoinTable {
  /** The address of a record of nulls, for the rows of an outer join that have no partner. Otherwise 0. */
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
    private readonly how: JoinKind,
    private readonly index: RecordIndex,
    private readonly next: Processor,
  ) {
    const width = join.table.columns.length;
    this.nulls = how === 'left' || how === 'right' ? new Scratch().store(Buffer.alloc(width, CELL_NULL)) : 0;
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
    this.emitFound(batch, found);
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
    this.emitFound(batch, found);
  }

  private emitFound(batch: Batch, found: Int32Array): void {
    if (this.how === 'semi' || this.how === 'anti') this.emitRows(batch, found, this.how === 'semi');
    else this.emitMatches(batch, found);
  }

  private emitMatches(batch: Batch, found: Int32Array): void {
    const lists = [this.rows.byteOffset, this.partners.byteOffset, BATCH_ROWS];
    for (let row = 0; row < batch.length; ) {
      const count = kernel.listMatches(found.byteOffset, row, batch.length, this.nulls, ...lists);
      row = heap.result(RESULT_CURSOR);
      if (count > 0) this.emit(batch, count);
    }
  }

  /** The list of rows takes the place of `found`. */
  private emitRows(batch: Batch, found: Int32Array, matched: boolean): void {
    let count = 0;
    for (let row = 0; row < batch.length; row++) {
      const isKept = (found[row] !== 0) === matched;
      found[count] = row;
      count += Number(isKept);
    }
    if (count > 0)
      this.next.push(count === batch.length ? batch : this.chooser.choose(batch, found.subarray(0, count)));
  }

  private emit(batch: Batch, count: number): void {
    // An outer join leaves out no row, so these are all of the batch's, once each.
    const unchanged =
      this.nulls !== 0 && count === batch.length && this.rows[0] === 0 && this.rows[count - 1] === count - 1;
    const chosen = unchanged ? batch : this.chooser.choose(batch, this.rows.subarray(0, count));
    const { keeps, gives, table } = this.join;
    const own = keeps.map((name) => chosen.columns.get(name) as Vector);
    const partners = this.unpacker.unpack(sliceSpans(this.partners, 0, count));
    this.next.push({ ...chosen, columns: namedColumns([...gives, ...table.columns], [...own, ...partners]) });
  }
}
