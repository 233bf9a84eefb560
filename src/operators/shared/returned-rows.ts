// Turns the rows that a function returns into columns.

import type { Batch, Origin } from '../../data/batch/batch.js';
import { BATCH_ROWS, namedColumns } from '../../data/batch/batch.js';
import { RowFailure } from '../../data/batch/row-loop.js';
import type { Vector } from '../../data/batch/vector.js';
import { VectorBuilder } from '../../data/batch/vector-builder.js';
import type { Row } from '../../data/codec/rows.js';
import { REST } from '../../data/codec/rows.js';
import { MillraceError } from '../../support/errors.js';
import { describeValue, isNull, isRecord } from '../../support/values.js';
import type { GraphNode } from '../contract/graph.js';
import type { Processor, RunningLoop, TaskContext } from '../contract/task-context.js';

/** The function has returned by now, so the error points to where its step was declared. */
function wrongResult({ label, site }: GraphNode, problem: string): MillraceError {
  return Object.assign(new MillraceError('job', `${label}() must give ${problem}`), { stack: site.stack });
}

/** Rows that have more names than this between them are taken to be tables, in which any name may be looked up. */
export const MAX_OBSERVED_NAMES = 20_000;

/** Takes in rows whose columns the planner does not know, and makes them what a literal's would be. */
export class OpenRows {
  private lastNames: string[] | undefined;

  constructor(
    private readonly node: GraphNode,
    private readonly context: TaskContext,
  ) {}

  readonly take = (value: unknown): Row => {
    if (!isRecord(value)) {
      const hint = value === undefined ? ' An arrow function returns one as (row) => ({ ... }).' : '';
      throw wrongResult(this.node, `rows, which are plain objects, but gave ${describeValue(value)}.${hint}`);
    }
    const row = { ...value };
    const { lastNames } = this;
    let count = 0;
    let familiar = lastNames !== undefined;
    for (const name in row) {
      familiar &&= lastNames?.[count++] === name;
      if (typeof row[name] !== 'string' && isNull(row[name])) row[name] = null;
    }
    if (!familiar) this.observe(Object.keys(row));
    return row;
  };

  private observe(names: string[]): void {
    const { observations } = this.context;
    this.lastNames = names;
    if ((observations.of(this.node, 'names')?.size ?? 0) < MAX_OBSERVED_NAMES)
      observations.add(this.node, 'names', names);
  }
}

/** Code that stores the fields of the object `out` in the builders `a`. `b` takes in an object of unknown shape. */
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
    private readonly loop: RunningLoop,
    private readonly take: OpenRows['take'],
  ) {
    this.builders = names.map(() => new VectorBuilder());
  }

  columnsFrom(batch: Batch): Map<string, Vector> {
    for (const builder of this.builders) builder.start(batch.length);
    this.loop(batch, this.builders, this.take);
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
      context.rowLoop(node, 'given', { columns: ['out'] }, `const { out } = row; ${storeFields(gives)}`),
      new OpenRows(node, context).take,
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
