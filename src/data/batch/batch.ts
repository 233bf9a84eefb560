import { fieldOf, REST, type Row } from '../codec/rows.js';
import { Scratch } from '../kernel/heap.js';
import { gatherVector, sliceVector, type Vector, valuesOf } from './vector.js';
import { VectorBuilder } from './vector-builder.js';

/** How many rows a step makes at a time, where its input does not decide that. */
export const BATCH_ROWS = 2048;

/** Where a row stands in its partition: its line or row number, counted from 0, and its text. */
export interface Origin {
  line: number;
  text: string;
}

/** Some rows, held by column. Steps work on a batch at a time, so that their loops are short and of one type. */
export interface Batch {
  readonly length: number;
  readonly columns: ReadonlyMap<string, Vector>;
  /** Present until rows have been through a shuffle. Called only for an error. */
  readonly origin?: (row: number) => Origin;
}

/** Takes batches. What a batch holds must be copied if it is to outlast the call. */
export type BatchConsumer = (batch: Batch) => void;

/** Finds the same columns in batch after batch, taking them out of the rows' objects where they are not named. */
export class ColumnPicker {
  private readonly builders: VectorBuilder[] = [];

  constructor(readonly names: readonly string[]) {}

  pick(batch: Batch): Vector[] {
    return this.names.map((name, index) => {
      const vector = batch.columns.get(name);
      if (vector) return vector;
      const rows = valuesOf(batch.columns.get(REST) as Vector) as Row[];
      this.builders[index] ??= new VectorBuilder();
      return this.builders[index].from(rows.map((row) => fieldOf(row, name)));
    });
  }
}

export function namedColumns(names: readonly string[], vectors: readonly Vector[]): Map<string, Vector> {
  return new Map(names.map((name, index) => [name, vectors[index]]));
}

/** Copies chosen rows of the columns that later steps need. */
export class RowChooser {
  private readonly scratches: Scratch[];
  private readonly picker: ColumnPicker;

  constructor(names: readonly string[]) {
    this.picker = new ColumnPicker(names);
    this.scratches = names.map(() => new Scratch());
  }

  /** `rows` must be on the heap. */
  choose(batch: Batch, rows: Int32Array): Batch & { columns: Map<string, Vector> } {
    const vectors = this.picker.pick(batch).map((vector, index) => gatherVector(vector, rows, this.scratches[index]));
    const { origin } = batch;
    return {
      length: rows.length,
      columns: namedColumns(this.picker.names, vectors),
      origin: origin && ((row) => origin(rows[row])),
    };
  }
}

export function firstRows(batch: Batch, count: number): Batch {
  if (count >= batch.length) return batch;
  const columns = new Map([...batch.columns].map(([name, vector]) => [name, sliceVector(vector, 0, count)]));
  return { length: count, columns, origin: batch.origin };
}
