// Reads a row group column by column, holding one page of each at a time.

import { BATCH_ROWS, type Batch, namedColumns, RowChooser } from '../../../data/batch/batch.js';
import { sliceVector, type Vector, valuesOf } from '../../../data/batch/vector.js';
import { VectorBuilder } from '../../../data/batch/vector-builder.js';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { Scratch } from '../../../data/kernel/heap.js';
import { jsonText } from '../../cells/cell-text.js';
import { reportingDamage } from '../../input/damage.js';
import type { Reading } from '../../input/request.js';
import { readRange } from '../../storage/files.js';
import { isFlat, logicalTypeOf } from './logical-type.js';
import { BadCell, lengthOf, PageConverter } from './page-converter.js';
import { flatPages, nestedValues } from './pages.js';
import type { ParquetColumn, ParquetPartition } from './partition.js';

/** Hands out a column's rows in runs. The pages of different columns end at different rows. */
class Cursor {
  private page: Vector = [];
  private taken = 0;
  private readonly numbers = new Scratch();

  constructor(private readonly pages: Iterator<Vector>) {}

  available(): number {
    while (this.taken === lengthOf(this.page)) {
      const { done, value } = this.pages.next();
      if (done) throw new Error('a column has fewer rows than its row group');
      [this.page, this.taken] = [value, 0];
    }
    return lengthOf(this.page) - this.taken;
  }

  take(count: number): Vector {
    this.taken += count;
    const run = sliceVector(this.page, this.taken - count, this.taken);
    if (!(run instanceof Float64Array)) return run;
    // A page's numbers are wherever they were decoded, but a batch's must be on the heap.
    const onHeap = this.numbers.f64(count);
    onHeap.set(run);
    return onHeap;
  }
}

async function pagesOf(
  { file, rows, dateFormat }: ParquetPartition,
  stored: ParquetColumn | undefined,
  column: DeclaredColumn,
): Promise<Iterator<Vector>> {
  if (!stored) return [new Float64Array(rows).fill(Number.NaN)].values();
  const bytes = await Promise.all(stored.chunks.map(({ start, end }) => readRange(file, start, end)));
  const locale = { decimal: '.', dateFormat } as const;
  if (isFlat(stored.field))
    return new PageConverter(column, logicalTypeOf(stored.field.element), locale).vectors(flatPages(stored, bytes[0]));
  const values = nestedValues(stored, bytes, rows);
  return new PageConverter(column, { value: (value) => value }, locale).vectors([{ kind: 'values', values, rows }]);
}

async function* runsOf(
  partition: ParquetPartition,
  columns: readonly DeclaredColumn[],
): AsyncGenerator<{ first: number; length: number; vectors: Vector[] }> {
  const cursors = await Promise.all(
    columns.map(async (column, index) => new Cursor(await pagesOf(partition, partition.columns[index], column))),
  );
  for (let first = 0; first < partition.rows; ) {
    const length = Math.min(BATCH_ROWS, partition.rows - first, ...cursors.map((cursor) => cursor.available()));
    yield { first, length, vectors: cursors.map((cursor) => cursor.take(length)) };
    first += length;
  }
}

/** The first problem of each row that has one. A bad cell's own value takes its place, for messages. */
function takeProblems(vectors: readonly Vector[]): Map<number, string> {
  const problems = new Map<number, string>();
  for (const cells of vectors) {
    for (let row = 0; Array.isArray(cells) && row < cells.length; row++) {
      const cell = cells[row];
      if (!(cell instanceof BadCell)) continue;
      if (!problems.has(row)) problems.set(row, cell.problem);
      cells[row] = cell.value;
    }
  }
  return problems;
}

export async function readParquet(partition: ParquetPartition, { columns, tally, emit }: Reading): Promise<void> {
  const names = columns.map(({ name }) => name);
  const builders = columns.map(() => new VectorBuilder());
  const chooser = new RowChooser(names);
  const goodRows = new Scratch();
  tally.report.lines = partition.rows;

  const runs = reportingDamage(partition.file.name, 'Parquet file', runsOf(partition, columns));
  for await (const { first, length, vectors } of runs) {
    const problems = takeProblems(vectors);
    const textOf = (row: number): string =>
      jsonText(new Map(names.map((name, at) => [name, valuesOf(sliceVector(vectors[at], row, row + 1))[0]])));
    let batch: Batch = {
      length,
      columns: namedColumns(names, vectors),
      origin: (row) => ({ line: first + row, text: textOf(row) }),
    };
    if (problems.size > 0) {
      const good = goodRows.i32(length - problems.size);
      for (let row = 0, count = 0; row < length; row++) {
        const problem = problems.get(row);
        if (problem === undefined) good[count++] = row;
        else tally.reject(first + row, problem, Buffer.from(textOf(row)));
      }
      batch = chooser.choose(batch, good);
    }
    const packed = [...batch.columns.values()].map((cells, at) =>
      Array.isArray(cells) ? builders[at].from(cells) : cells,
    );
    if (batch.length > 0) emit({ ...batch, columns: namedColumns(names, packed) });
  }
}
