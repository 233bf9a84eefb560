// The checks and the inferences that operators share when they work out their columns.

import type { Reads } from '../../data/batch/row-loop.js';
import { REST } from '../../data/codec/rows.js';
import { DECIMAL_TYPES, type TypeName } from '../../data/column-types.js';
import type { Schema, SchemaColumn } from '../../data/schema.js';
import { columnIn, isOpen, namesOf } from '../../data/schema.js';
import { MillraceError } from '../../support/errors.js';
import { quoted, suggestion } from '../../support/wording.js';
import type { FunctionSummary } from '../contract/function-summary.js';
import type { GraphNode } from '../contract/graph.js';
import type { Shape } from '../contract/operator.js';

/** A mistake in a job, placed where its step was declared. */
export function mistake(node: GraphNode, problem: string): MillraceError {
  const error = new MillraceError('job', `${node.label}() ${problem}`);
  error.stack = node.site.stack;
  return error;
}

export function findColumn(node: GraphNode, schema: Schema, name: string): SchemaColumn {
  const column = columnIn(schema, name);
  if (column) return column;
  throw mistake(
    node,
    `uses the column ${quoted(name)}, which its rows do not have. ${suggestion(name, namesOf(schema))}`,
  );
}

export function requireClosed(node: GraphNode, schema: Schema): void {
  if (isOpen(schema))
    throw mistake(node, 'needs to know the columns that a function before it returns. Name them with select().');
}

/** What a function must be given. */
export function readsOf(node: GraphNode, { use, readsUnseenNames }: FunctionSummary, schema: Schema): Reads {
  for (const name of use.named) if (!(name in Object.prototype)) findColumn(node, schema, name);
  const named = new Set(use.named);
  if (!use.whole && use.named.every((name) => !(name in Object.prototype) || namesOf(schema).includes(name)))
    return { columns: isOpen(schema) ? use.named : namesOf(schema).filter((name) => named.has(name)) };
  const columns = schema.filter(({ name, hidden }) => !hidden || named.has(name));
  // Only watched rows read a missing column as null.
  return { columns: namesOf(columns), watched: readsUnseenNames || isOpen(schema) };
}

export function columnsRead(reads: readonly Reads[] = []): string[] {
  return reads.flatMap(({ columns }) => columns);
}

/**
 * The columns of the rows that a function returns, given those of its `parameters`. One has a type only if every kind
 * of returned row copies it from the same column of the row.
 */
export function returnedShape(
  node: GraphNode,
  source: FunctionSummary,
  parameters: readonly Schema[],
  many: boolean,
): Shape {
  const [input = []] = parameters;
  const copiedTypes = source.copiedTypes(parameters);
  const fields = typeof copiedTypes === 'object' ? copiedTypes : undefined;
  const rows = source.returnedRows(many);
  if (!rows || (isOpen(input) && rows.flat().some((field) => 'spread' in field)))
    return { schema: [{ name: REST, makers: [node.id], fields }] };
  const kinds = rows.map(
    (row) =>
      new Map(
        row.flatMap((field): [string, string | undefined][] =>
          'spread' in field ? input.map(({ name }) => [name, name]) : [[field.name, field.copies]],
        ),
      ),
  );
  const copies = new Map<string, string>();
  const schema = [...new Set(kinds.flatMap((kind) => [...kind.keys()]))].map((name) => {
    const copied = input.find((column) => kinds.every((kind) => kind.get(name) === column.name));
    if (copied) copies.set(name, copied.name);
    return copied ? { ...copied, name } : { name, writtenAs: fields?.get(name) };
  });
  return { schema, copies };
}

/** Values of two types can be equal only if these are. */
export const KINDS: Record<TypeName, string> = {
  text: 'text',
  json: 'json',
  int: 'number',
  float: 'number',
  timestamp: 'number',
  date: 'number',
  ...Object.fromEntries(DECIMAL_TYPES.map((type) => [type, 'number'])),
  bigint: 'bigint',
  bool: 'bool',
};

export function without(names: readonly string[], ...left: (string | undefined)[]): string[] {
  return names.filter((name) => !left.includes(name));
}

/** The engine's own columns start with a NUL. */
export function isVisible(name: string): boolean {
  return !name.startsWith('\0');
}

/** For `explain`. */
export function columnList(columns: readonly string[]): string {
  return columns.map((name) => name.replace('\0', '')).join(', ');
}

/** How `explain` words a step that calls one function. */
export function describeFunction({ reads }: { reads: Reads }, { label }: GraphNode): string {
  const visible = reads.columns.filter(isVisible);
  return visible.length > 0 ? `${label}, reading ${columnList(visible)}` : label;
}
