import { REST } from './codec/rows.js';
import type { TypeName } from './column-types.js';

export interface SchemaColumn {
  readonly name: string;
  readonly type?: TypeName;
}

/** The columns of a dataset, in order. It starts with REST if a function's results may hold others. */
export type Schema = readonly SchemaColumn[];

export function namesOf(schema: Schema): string[] {
  return schema.map((column) => column.name);
}

export function isOpen(schema: Schema): boolean {
  return schema[0]?.name === REST;
}

/** Adds a column, or replaces the one of its name where that stands. */
export function withColumn(schema: Schema, column: SchemaColumn): Schema {
  const replaced = schema.map((each) => (each.name === column.name ? column : each));
  return replaced.includes(column) ? replaced : [...schema, column];
}
