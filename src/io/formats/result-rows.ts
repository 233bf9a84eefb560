import { decodeRows, REST, type Row } from '../../data/codec/rows.js';
import type { OutputPlan, Schema } from '../../operators/contract/plan.js';

/** Few enough that the objects die young, and the driver's heap stays small. */
const ROWS_AT_ONCE = 1024;

/** An output that was left as records. It can be read more than once, a block at a time. */
export class ResultRows {
  constructor(
    private readonly output: OutputPlan,
    private readonly blocks: () => AsyncIterable<Uint8Array>,
  ) {}

  async *batches(): AsyncGenerator<Row[]> {
    for await (const block of this.blocks()) {
      let rows: Row[] = [];
      for (const row of decodeRows(block, this.output.exchange.columns)) {
        if (rows.push(row) < ROWS_AT_ONCE) continue;
        yield rows;
        rows = [];
      }
      yield rows;
    }
  }

  /** Where functions decide the columns, that takes a pass over the rows: any column of any row counts. */
  async schema(): Promise<Schema> {
    const { schema } = this.output;
    if (schema[0]?.name !== REST) return schema;
    const names = new Set<string>();
    for await (const rows of this.batches())
      for (const row of rows) for (const name of Object.keys(row)) names.add(name);
    for (const { name } of schema.slice(1)) names.add(name);
    return [...names].map((name) => schema.find((column) => column.name === name) ?? { name });
  }
}

export function fieldOf(row: Row, name: string): unknown {
  return Object.hasOwn(row, name) ? row[name] : null;
}
