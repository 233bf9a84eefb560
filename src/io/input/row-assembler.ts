import { BATCH_ROWS, type BatchConsumer, namedColumns } from '../../data/batch/batch.js';
import { VectorBuilder } from '../../data/batch/vector-builder.js';
import type { DeclaredColumn } from '../../data/column-types.js';
import { type Converter, cellProblem, converterFor } from '../cells/converter.js';
import { type Locale, Unreadable } from '../cells/unreadable.js';
import type { Tally } from './tally.js';

/** Makes batches from records that a library has parsed into JavaScript values, one record at a time. */
export class RowAssembler<Raw> {
  private readonly converters: Converter[];
  private readonly builders: VectorBuilder[];
  private readonly lines: number[] = [];
  private readonly raws: Raw[] = [];

  /** `present` says which columns the file has. `show` gives a record's text, for messages and rejects. */
  constructor(
    private readonly columns: readonly DeclaredColumn[],
    present: readonly boolean[],
    locale: Locale,
    private readonly show: (raw: Raw) => string,
    private readonly tally: Tally,
    private readonly emit: BatchConsumer,
  ) {
    this.converters = columns.map((column, index) => (present[index] ? converterFor(column, locale) : () => null));
    this.builders = columns.map(() => new VectorBuilder().start(BATCH_ROWS));
  }

  /** `cells` has a value for each declared column. Returns the problem, if the row cannot be read. */
  tryAdd(cells: readonly unknown[], line: number, raw: Raw): string | undefined {
    const row = this.lines.length;
    for (let index = 0; index < cells.length; index++) {
      const value = this.converters[index](cells[index]);
      if (value instanceof Unreadable) {
        for (let set = 0; set < index; set++) this.builders[set].unset(row);
        return cellProblem(this.columns[index].name, cells[index], value);
      }
      this.builders[index].set(row, value);
    }
    this.lines.push(line);
    this.raws.push(raw);
    if (row + 1 === BATCH_ROWS) this.flush();
    return undefined;
  }

  add(cells: readonly unknown[], line: number, raw: Raw): void {
    const problem = this.tryAdd(cells, line, raw);
    if (problem !== undefined) this.tally.reject(line, problem, Buffer.from(this.show(raw)));
  }

  flush(): void {
    const { lines, raws, builders } = this;
    if (lines.length === 0) return;
    this.emit({
      length: lines.length,
      columns: namedColumns(
        this.columns.map(({ name }) => name),
        builders.map((builder) => builder.finish(lines.length)),
      ),
      origin: (row) => ({ line: lines[row], text: this.show(raws[row]) }),
    });
    lines.length = 0;
    raws.length = 0;
    for (const builder of builders) builder.start(BATCH_ROWS);
  }
}
