// The columns that the kernel does not decode.
import type { SchemaTree } from 'hyparquet';
import type { Vector } from '../../../data/batch/vector.js';
import { Scratch } from '../../../data/kernel/heap.js';
import type { Converter } from '../../cells/converter.js';
import { readRange } from '../../storage/files.js';
import type { FileRef } from '../../storage/storage.js';
import type { ColumnReader } from './column-reader.js';
import type { ParquetChunk } from './partition.js';
import { type Waiting, waitFor } from './waiting.js';

/** Lists, maps and structs are assembled by hyparquet, a whole row group at a time. */
export class NestedColumn implements ColumnReader {
  private values: unknown[] = [];
  private next = 0;

  constructor(
    private readonly file: FileRef,
    private readonly field: SchemaTree,
    private readonly cell: Converter,
  ) {}

  *open(chunks: readonly ParquetChunk[], groupRows: number, first: number): Waiting {
    this.values = [];
    const { nestedValues } = yield* waitFor(import('./nested-values.js'));
    const bytes = yield* waitFor(Promise.all(chunks.map(({ start, end }) => readRange(this.file, start, end))));
    [this.values, this.next] = [nestedValues(this.field, chunks, bytes, groupRows), first];
    if (this.values.length < groupRows) throw new Error('a column has fewer rows than its row group');
  }

  *read(rows: number): Waiting<Vector> {
    this.next += rows;
    return Array.from(this.values.slice(this.next - rows, this.next), (value) => this.cell(value));
  }
}

/** An optional column that the file lacks. */
export class AbsentColumn implements ColumnReader {
  private readonly nulls = new Scratch();

  *open(): Waiting {}

  // biome-ignore lint/correctness/useYield: it has nothing to wait for
  *read(rows: number): Waiting<Vector> {
    return this.nulls.f64(rows).fill(Number.NaN);
  }
}
