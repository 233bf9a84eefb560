// Reads the declared columns of a partition side by side, passing over those that make no difference.
import type { Vector } from '../../../data/batch/vector.js';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { asOmissible } from '../../input/bind.js';
import type { ColumnReader } from './column-reader.js';
import { holdsJsonText, isLeaf } from './field-paths.js';
import { FlatColumn } from './flat-column.js';
import { logicalTypeOf } from './logical-type.js';
import { AbsentColumn, JsonTextColumn, NestedColumn } from './other-columns.js';
import type { HeapFile } from './page-stream.js';
import type { GroupRange, ParquetPartition } from './partition.js';
import { cellMaker } from './value-converter.js';
import { together, type Waiting } from './waiting.js';

/** One for each declared column, or undefined for a column that is passed over. */
export type Vectors = (Vector | undefined)[];

export class RangeReader {
  private readonly readers: ColumnReader[] = [];
  private range!: GroupRange;
  /** For each declared column, whether it is being read. */
  private isRead: boolean[] = [];

  constructor(
    private readonly source: HeapFile,
    private readonly partition: ParquetPartition,
    private readonly columns: readonly DeclaredColumn[],
  ) {}

  /** A column that is not `wanted` is read all the same if it has a bad cell, since that makes its row bad. */
  *open(range: GroupRange, wanted: readonly boolean[]): Waiting {
    this.range = range;
    this.isRead = yield* together(wanted.map((isWanted, index) => this.openIfNeeded(index, isWanted)));
  }

  read(rows: number): Waiting<Vectors> {
    return together(this.isRead.map((_, index) => this.readColumn(index, rows)));
  }

  /** Fills the gaps in the `vectors` of some rows of a group. Those columns are then read for the rest of it. */
  *complete(range: GroupRange, first: number, rows: number, vectors: Vectors): Waiting<Vector[]> {
    this.range = range;
    this.isRead = vectors.map(() => true);
    yield* together(vectors.flatMap((vector, index) => (vector ? [] : [this.openColumn(index, first)])));
    const added = yield* together(vectors.map((vector, index) => this.readColumn(index, vector ? 0 : rows)));
    return vectors.map((vector, index) => vector ?? (added[index] as Vector));
  }

  private *openIfNeeded(index: number, isWanted: boolean): Waiting<boolean> {
    const { from, to, columns } = this.range;
    const { ruledOut } = columns[index];
    if (!isWanted && ruledOut === 'bad cells') return false;
    const reader = yield* this.openColumn(index, from);
    if (isWanted || ruledOut === 'nothing' || !reader.hasBadValues) return true;
    if (!(yield* reader.hasBadValues(to - from))) return false;
    yield* this.openColumn(index, from);
    return true;
  }

  private *openColumn(index: number, first: number): Waiting<ColumnReader> {
    this.readers[index] ??= this.readerFor(index);
    yield* this.readers[index].open(this.range.columns[index].chunks, this.range.groupRows, first);
    return this.readers[index];
  }

  private *readColumn(index: number, rows: number): Waiting<Vector | undefined> {
    return this.isRead[index] && rows > 0 ? yield* this.readers[index].read(rows) : undefined;
  }

  private readerFor(index: number): ColumnReader {
    const { file, fields, dateFormat } = this.partition;
    const [found, declared] = [fields[index], this.columns[index]];
    if (!found) return new AbsentColumn();
    const { parents, field, keys } = found;
    const column = parents.length > 0 || keys !== undefined ? asOmissible(declared) : declared;
    const locale = { decimal: '.', dateFormat, isParsed: true } as const;
    if (!isLeaf(found)) return new NestedColumn(file, found, cellMaker(column, locale));
    const isJsonText =
      keys === undefined
        ? column.type === 'json' && logicalTypeOf(field.element).meaning?.kind === 'text'
        : holdsJsonText(field.element);
    if (!isJsonText) return new FlatColumn(this.source, column, found, locale);
    const texts = new FlatColumn(this.source, { ...column, type: 'text', nullable: true }, found, locale);
    return new JsonTextColumn(texts, column, keys, locale);
  }
}
