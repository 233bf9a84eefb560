import { type Vector, valuesOf } from '../../../data/batch/vector.js';
import { VectorBuilder } from '../../../data/batch/vector-builder.js';
import { heap, Scratch } from '../../../data/kernel/heap.js';
import { ITEM_BYTES } from '../../../data/kernel/layout.js';
import { MiB } from '../../../support/units.js';
import { asList } from '../../cells/cell-text.js';
import { depthOf, type StoredType, scalarOf } from '../stored-type.js';
import { ValueStore } from '../stored-values.js';

/** A page ends with the batch that brings its values to this size. */
const PAGE_BYTES = MiB;

/** A place in a column, as the numbers of levels and of items that come before it. */
export interface ColumnPlace {
  readonly levels: number;
  readonly items: number;
}

/**
 * One column of a row group, before it is encoded. Each value, null and empty list has a definition level, which says
 * how much of its path is there. In lists it also has a repetition level: the depth of the list that it continues.
 */
export class ColumnBuffer {
  readonly store: ValueStore;
  /** How many lists enclose its values. */
  readonly depth: number;
  readonly definitions = new Scratch();
  readonly repetitions = new Scratch();
  readonly items = new Scratch();
  end: ColumnPlace = { levels: 0, items: 0 };
  pageStarts: ColumnPlace[] = [];
  private pageDue = 0;
  private readonly leaves = new VectorBuilder();
  private readonly present = new Scratch();

  constructor(type: StoredType, expectedRows: number) {
    this.store = new ValueStore(scalarOf(type));
    this.depth = depthOf(type);
    this.definitions.reserve(expectedRows);
    this.items.reserve(expectedRows * ITEM_BYTES);
  }

  get bytes(): number {
    return this.end.levels + this.end.items * ITEM_BYTES + this.store.spannedBytes;
  }

  append(vector: Vector, rows: number): void {
    if (this.bytes >= this.pageDue) {
      this.pageStarts.push(this.end);
      this.pageDue = this.bytes + PAGE_BYTES;
    }
    if (this.depth > 0) this.appendLists(valuesOf(vector));
    else this.appendItems(vector, rows, this.nextLevels(this.definitions, rows), rows);
  }

  clear(): void {
    this.store.clear();
    this.end = { levels: 0, items: 0 };
    this.pageStarts = [];
    this.pageDue = 0;
  }

  private nextLevels(levels: Scratch, count: number): number {
    return levels.extend(this.end.levels + count, this.end.levels) + this.end.levels;
  }

  private appendItems(vector: Vector, length: number, present: number, levels: number): void {
    const used = this.end.items * ITEM_BYTES;
    const items = this.store.store(vector, present, this.items.extend(used + length * ITEM_BYTES, used) + used);
    this.end = { levels: this.end.levels + levels, items: this.end.items + items };
  }

  private appendLists(rows: readonly unknown[]): void {
    const [definitions, repetitions]: number[][] = [[], []];
    const leaves: unknown[] = [];
    const visit = (value: unknown, depth: number, repetition: number): void => {
      const list = depth < this.depth ? asList(value) : undefined;
      if (list?.length) {
        for (let index = 0; index < list.length; index++) visit(list[index], depth + 1, index ? depth + 1 : repetition);
        return;
      }
      definitions.push(depth * 2 + (list ? 1 : 0));
      repetitions.push(repetition);
      if (depth === this.depth) leaves.push(value);
    };
    for (const row of rows) visit(row, 0, 0);

    const count = definitions.length;
    const [definitionsAt, repetitionsAt] = [this.definitions, this.repetitions].map((to) => this.nextLevels(to, count));
    const present = this.present.reserve(leaves.length);
    this.appendItems(this.leaves.from(leaves), leaves.length, present, count);
    const { bytes } = heap;
    for (let index = 0, leaf = present; index < count; index++) {
      bytes[definitionsAt + index] = definitions[index] + (definitions[index] === this.depth * 2 ? bytes[leaf++] : 0);
      bytes[repetitionsAt + index] = repetitions[index];
    }
  }
}
