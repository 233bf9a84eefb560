import { REST } from './codec/rows.js';
import type { NumberType, TypeName } from './column-types.js';
import { isTime, NUMBER_TYPES } from './column-types.js';
import { commonDecimal, isDecimal } from './decimals.js';

export interface SchemaColumn {
  readonly name: string;
  /** What all of its values are known to be. */
  readonly type?: TypeName;
  /** For a column with no type: how any numbers in it, or in its lists, are written, or that it is JSON. It changes no value. */
  readonly writtenAs?: NumberType | 'json';
  /** Only the engine's own steps, and functions that name it, see it. */
  readonly hidden?: boolean;
  /** For REST: the nodes whose functions return the rows, and how the numbers in their fields are written. */
  readonly makers?: readonly number[];
  readonly fields?: ReadonlyMap<string, NumberType>;
}

/** The columns of a dataset, in order. It starts with REST if a function's results may hold others. */
export type Schema = readonly SchemaColumn[];

/** The values of a `json()` column may be anything, so steps take it as they take one with no type. */
export function declaredColumn(name: string, type: TypeName | undefined): SchemaColumn {
  return type === 'json' ? { name, writtenAs: type } : { name, type };
}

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

/** The type by which a column's values are written. */
export function writtenType({ type, writtenAs }: SchemaColumn): TypeName | undefined {
  return type ?? writtenAs;
}

export function numberTypeOf({ type, writtenAs }: SchemaColumn): NumberType | undefined {
  if (writtenAs === 'json') return undefined;
  return type === undefined ? writtenAs : NUMBER_TYPES.includes(type) ? (type as NumberType) : undefined;
}

/** How numbers are written that may be of either type. */
export function commonNumberType(a: NumberType | undefined, b: NumberType | undefined): NumberType | undefined {
  if (a === b) return a;
  if (!a || !b || isTime(a) !== isTime(b)) return undefined;
  if (isTime(a)) return 'timestamp';
  if (a === 'float' || b === 'float') return 'float';
  return commonDecimal(a, b) ?? [a, b].find(isDecimal);
}

/** The column of this name. An open schema may have any. */
export function columnIn(schema: Schema, name: string): SchemaColumn | undefined {
  const named = schema.find((column) => column.name === name);
  return named ?? (isOpen(schema) ? { name, writtenAs: schema[0].fields?.get(name) } : undefined);
}
