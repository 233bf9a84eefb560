// Turns the rows that a function returns into columns.

import type { Batch, Origin } from '../../data/batch/batch.js';
import { BATCH_ROWS, namedColumns } from '../../data/batch/batch.js';
import type { RowLoop } from '../../data/batch/row-loop.js';
import { RowFailure } from '../../data/batch/row-loop.js';
import type { Vector } from '../../data/batch/vector.js';
import { VectorBuilder } from '../../data/batch/vector-builder.js';
import { REST } from '../../data/codec/rows.js';
import { MillraceError } from '../../support/errors.js';
import { describeValue, isRecord } from '../../support/values.js';
import type { GraphNode } from '../contract/graph.js';
import type { Processor, TaskContext } from '../contract/task-context.js';

/** The function has returned by now, so the error points to where its step was declared. */
function wrongResult({ label, site }: GraphNode, problem: string): MillraceError {
  return Object.assign(new MillraceError('job', `${label}() must give ${problem}`), { stack: site.stack });
}

function checkRow(node: GraphNode, value: unknown): unknown {
  if (isRecord(value)) return value;
  const hint = value === undefined ? ' An arrow function returns one as (row) => ({ ... }).' : '';
  throw wrongResult(node, `rows, which are plain objects, but gave ${describeValue(value)}.${hint}`);
}

/** Code that stores the fields of the object `out` in the builders `a`. `b` checks an object of unknown shape. */
export function storeFields(names: readonly string[]): string {
  const stores = names.map((name, index) => {
    const literal = JSON.stringify(name);
    const field =
      name in Object.prototype ? `Object.hasOwn(out, ${literal}) ? out[${literal}] : null` : `out[${literal}]`;
    return `a[${index}].set(i, ${name === REST ? 'b(out)' : field});`;
  });
  return stores.join(' ');
}

export class FieldStore {
  private readonly builders: VectorBuilder[];

  constructor(
    private readonly names: readonly string[],
    private readonly loop: RowLoop,
    private readonly node: GraphNode,
  ) {
    this.builders = names.map(() => new VectorBuilder());
  }

  columnsFrom(batch: Batch): Map<string, Vector> {
    for (const builder of this.builders) builder.start(batch.length);
    this.loop.run(batch, this.builders, (value: unknown) => checkRow(this.node, value));
    return namedColumns(
      this.names,
      this.builders.map((builder) => builder.finish()),
    );
  }
}

/** Gathers the rows that a function gives into batches. */
export class RowEmitter {
  /** The batch that the function is working through. */
  source: Batch | undefined;
  private rows: unknown[] = [];
  private readonly sourceRows: number[] = [];
  private readonly store: FieldStore;

  constructor(
    private readonly node: GraphNode,
    gives: readonly string[],
    private readonly next: Processor,
    context: TaskContext,
  ) {
    this.store = new FieldStore(
      gives,
      context.rowLoop(node, 'given', ['out'], `const { out } = row; ${storeFields(gives)}`),
      node,
    );
  }

  addAll(rows: Iterable<unknown>, sourceRow: number): void {
    if (typeof rows !== 'object' || rows === null || !(Symbol.iterator in rows)) {
      throw wrongResult(this.node, `a list of rows, but gave ${describeValue(rows)}.`);
    }
    for (const row of rows) {
      this.sourceRows[this.rows.length] = sourceRow;
      if (this.rows.push(row) === BATCH_ROWS) this.flush();
    }
  }

  flush(): void {
    const { rows, sourceRows } = this;
    if (rows.length === 0) return;
    this.rows = [];
    const sourceOrigin = this.source?.origin;
    const origin = sourceOrigin && ((row: number): Origin => sourceOrigin(sourceRows[row]));
    try {
      const columns = this.store.columnsFrom({ length: rows.length, columns: new Map([['out', rows]]), origin });
      this.next.push({ length: rows.length, columns, origin });
    } catch (error) {
      // What a later step throws is not the fault of the row that the function happens to be on.
      throw error instanceof RowFailure ? error : new RowFailure(error);
    }
  }
}
