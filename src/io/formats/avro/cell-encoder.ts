import { SpanEncoder } from '../../../data/batch/packer.js';
import { type Vector, valuesOf } from '../../../data/batch/vector.js';
import { VectorBuilder } from '../../../data/batch/vector-builder.js';
import type { CellWriter } from '../../../data/codec/cell-writer.js';
import { heap, kernel, Scratch, type Spans } from '../../../data/kernel/heap.js';
import { ITEM_BYTES } from '../../../data/kernel/layout.js';
import { varint } from '../../../support/bytes.js';
import { asList } from '../../cells/cell-text.js';
import { type StoredType, scalarOf } from '../stored-type.js';
import { ValueStore } from '../stored-values.js';

/** A union's branch, and a long or a length. */
const MAX_CELL_OVERHEAD = 11;
/** The branches of a union with null, as Avro writes the numbers 0 and 1. */
const [NULL_BRANCH, VALUE_BRANCH] = [0, 2];

/** Encodes the values of one field. What it returns lasts until its next call. */
export class CellEncoder {
  private readonly store: ValueStore;
  private readonly present = new Scratch();
  private readonly items = new Scratch();
  private readonly bytes = new Scratch();
  private readonly spans = new Scratch();
  private readonly leaves = new VectorBuilder();
  private readonly lists = new SpanEncoder();

  constructor(private readonly type: StoredType) {
    this.store = new ValueStore(scalarOf(type));
  }

  encode(vector: Vector, count: number): Spans {
    return typeof this.type === 'string' ? this.scalars(vector, count) : this.arrays(valuesOf(vector));
  }

  private scalars(vector: Vector, count: number): Spans {
    const { store } = this;
    const [present, items] = [this.present.reserve(count), this.items.reserve(count * ITEM_BYTES)];
    store.clear();
    store.store(vector, present, items);
    const [to, spans] = [this.bytes.reserve(store.spannedBytes + count * MAX_CELL_OVERHEAD), this.spans.spans(count)];
    kernel.avroCells(present, items, count, store.kind, to, spans.byteOffset);
    return spans;
  }

  /** The innermost items of all rows are encoded together, and then put in their places. */
  private arrays(rows: readonly unknown[]): Spans {
    let leaves = rows;
    for (let type = this.type; typeof type === 'object'; type = type.item)
      leaves = leaves.flatMap((value) => asList(value) ?? []);
    const cells = this.scalars(this.leaves.from(leaves), leaves.length);
    let next = 0;

    function write(writer: CellWriter, value: unknown, type: StoredType): void {
      if (typeof type === 'string') {
        writer.bytes(heap.bytes.subarray(cells[next], cells[next] + cells[next + 1]));
        next += 2;
        return;
      }
      const list = asList(value);
      writer.byte(list ? VALUE_BRANCH : NULL_BRANCH);
      if (!list) return;
      for (const byte of varint(list.length * 2)) writer.byte(byte);
      for (const item of list) write(writer, item, type.item);
      // An empty run of items ends an array.
      if (list.length > 0) writer.byte(0);
    }

    return this.lists.encode(rows, (writer, row) => {
      write(writer, row, this.type);
      return true;
    });
  }
}
