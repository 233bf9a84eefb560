import type { Reads } from '../data/batch/row-loop.js';
import type { Vector } from '../data/batch/vector.js';
import { VectorBuilder } from '../data/batch/vector-builder.js';
import type { Schema, SchemaColumn } from '../data/schema.js';
import { isOpen, namesOf, withColumn } from '../data/schema.js';
import { quoted } from '../support/wording.js';
import type { FunctionSummary } from './contract/function-summary.js';
import type { DatasetHandle, NodeOf, RowFunction } from './contract/graph.js';
import type { Operator, Shape, ShapeContext } from './contract/operator.js';
import type { Processor, TaskContext } from './contract/task-context.js';
import { pipelined } from './contract/task-context.js';
import { checkEntries, checkFunction } from './shared/arguments.js';
import { columnList, columnsRead, mistake, readsOf, without } from './shared/columns.js';

declare module './contract/graph.js' {
  interface Operations {
    derive: { columns: readonly (readonly [string, RowFunction])[] };
  }
}

/** For each function: the columns that it gets, and the one that it only copies. */
interface DeriveStep {
  readonly reads: Reads[];
  readonly copies: (string | undefined)[];
}

export function derive(rows: DatasetHandle, columns: Record<string, RowFunction>): DatasetHandle {
  const entries = checkEntries('derive', '{ total: (row) => row.a + row.b }', columns);
  const functions = entries.map(([name, fn]) => [name, checkFunction('derive', fn as RowFunction)] as const);
  return rows.chain('derive', { op: 'derive', columns: functions });
}

function refuseSiblings(node: NodeOf<'derive'>, reader: string, source: FunctionSummary, input: Schema): void {
  const isNew = (name: string): boolean => name !== reader && !isOpen(input) && !namesOf(input).includes(name);
  const sibling = node.columns.find(([name]) => isNew(name) && source.use.named.includes(name))?.[0];
  if (sibling === undefined) return;
  throw mistake(
    node,
    `cannot read ${quoted(sibling)} in the step that adds it. Derive ${quoted(reader)} in a second derive().`,
  );
}

/** What is known of the column that a function of the row gives. */
export function derivedColumn(name: string, source: FunctionSummary, input: Schema): SchemaColumn {
  const copied = input.find((column) => column.name === source.copiedColumn());
  const types = source.copiedTypes([input]);
  return copied ? { ...copied, name } : { name, writtenAs: typeof types === 'string' ? types : undefined };
}

function shape(node: NodeOf<'derive'>, { input, inspect }: ShapeContext): Shape {
  const copies = new Map<string, string>();
  let schema = input;
  const reads = node.columns.map(([name, fn]) => {
    const source = inspect(fn, 0);
    refuseSiblings(node, name, source, input);
    const copied = input.find((column) => column.name === source.copiedColumn());
    if (copied) copies.set(name, copied.name);
    schema = withColumn(schema, derivedColumn(name, source, input));
    return readsOf(node, source, input);
  });
  return { schema, reads, copies };
}

function start(step: DeriveStep, node: NodeOf<'derive'>, next: Processor, context: TaskContext): Processor {
  const derived = node.columns.map(([name, fn], index) => ({
    name,
    copied: step.copies[index],
    loop: context.rowLoop(node, name, step.reads[index], 'a.set(i, fn(row));', fn),
    builder: new VectorBuilder(),
  }));
  return pipelined(next, (batch) => {
    const columns = new Map(batch.columns);
    for (const { name, copied, loop, builder } of derived) {
      loop(batch, builder.start(batch.length));
      columns.set(name, copied === undefined ? builder.finish() : (batch.columns.get(copied) as Vector));
    }
    next.push({ ...batch, columns });
  });
}

export const deriveOperator: Operator<'derive', DeriveStep> = {
  order: 'kept',
  shape,
  needs: ({ columns }, { needed, reads }) => [
    ...without(needed, ...columns.map(([name]) => name)),
    ...columnsRead(reads),
  ],
  place: (node, { reads = [], copies }, planner) =>
    planner.addStep(planner.readyPlacesOf(node.parents[0]), {
      reads,
      copies: node.columns.map(([name]) => copies?.get(name)),
    }),
  step: { describe: (_, { columns }) => `derive ${columnList(columns.map(([name]) => name))}`, start },
};
