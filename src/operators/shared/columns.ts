// The checks and the inferences that operators share when they work out their columns.

import { REST } from '../../data/codec/rows.js';
import type { TypeName } from '../../data/column-types.js';
import type { Schema, SchemaColumn } from '../../data/schema.js';
import { isOpen, namesOf } from '../../data/schema.js';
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
  const column = schema.find((each) => each.name === name);
  if (column || isOpen(schema)) return column ?? { name };
  throw mistake(
    node,
    `uses the column ${quoted(name)}, which its rows do not have. ${suggestion(name, namesOf(schema))}`,
  );
}

export function requireClosed(node: GraphNode, schema: Schema): void {
  if (isOpen(schema))
    throw mistake(node, 'needs to know the columns that a function before it returns. Name them with select().');
}

/** The columns that a function must be given. */
export function readsOf(node: GraphNode, source: FunctionSummary, schema: Schema): string[] {
  const all = namesOf(schema);
  if (isOpen(schema)) return all;
  const named = source.use.named.filter((name) => all.includes(name) || !(name in Object.prototype));
  for (const name of named) findColumn(node, schema, name);
  const whole = source.use.whole || named.length < source.use.named.length;
  return whole ? all : all.filter((name) => named.includes(name));
}

/** A column has a type only if every kind of returned row copies it from the same input column. */
export function returnedShape(source: FunctionSummary, input: Schema, many: boolean): Shape {
  const rows = source.returnedRows(many);
  if (!rows || (isOpen(input) && rows.flat().some((field) => 'spread' in field))) return { schema: [{ name: REST }] };
  const kinds = rows.map(
    (fields) =>
      new Map(
        fields.flatMap((field): [string, string | undefined][] =>
          'spread' in field ? input.map(({ name }) => [name, name]) : [[field.name, field.copies]],
        ),
      ),
  );
  const copies = new Map<string, string>();
  const schema = [...new Set(kinds.flatMap((kind) => [...kind.keys()]))].map((name) => {
    const copied = input.find((column) => kinds.every((kind) => kind.get(name) === column.name));
    if (copied) copies.set(name, copied.name);
    return { name, type: copied?.type };
  });
  return { schema, copies };
}

/** Values of two types can be equal only if these are. */
export const KINDS: Record<TypeName, string> = {
  text: 'text',
  int: 'number',
  float: 'number',
  timestamp: 'number',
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
export function describeFunction({ reads }: { reads: string[] }, { label }: GraphNode): string {
  const visible = reads.filter(isVisible);
  return visible.length > 0 ? `${label}, reading ${columnList(visible)}` : label;
}
