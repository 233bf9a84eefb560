// The types of the columns of a Parquet or Avro result. They come from the job where it declares them, and
// otherwise from all of a column's values, which takes a pass over the rows before any is written.

import { fieldOf } from '../../data/codec/rows.js';
import type { TypeName } from '../../data/column-types.js';
import { deeper } from '../../data/plain-data.js';
import { writtenType } from '../../data/schema.js';
import { isNull } from '../../support/values.js';
import { asList, cellText, jsonText } from '../cells/cell-text.js';
import type { ResultRows } from './result-rows.js';

/** A `long` has 64 bits, a `decimal` is a whole number of up to 38 digits, and a `timestamp` counts microseconds. */
export type ScalarType = 'text' | 'bool' | 'long' | 'decimal' | 'double' | 'timestamp' | 'bytes';
export type StoredType = ScalarType | { readonly item: StoredType };

export interface StoredColumn {
  readonly name: string;
  readonly type: StoredType;
}

export const DECIMAL_DIGITS = 38;
export const DECIMAL_BYTES = 16;
const DECIMAL_LIMIT = 10n ** BigInt(DECIMAL_DIGITS);
const MAX_TIME = 8.64e15;

/** A `whole` number fits both a long and a double, so it goes with either. Undefined stands for only nulls. */
type Seen = ScalarType | 'whole' | { readonly item: Seen } | undefined;

const DECLARED: Record<TypeName, Seen> = {
  text: 'text',
  int: 'whole',
  float: 'double',
  bigint: 'whole',
  bool: 'bool',
  timestamp: 'timestamp',
};

function typeOf(value: unknown, declared?: TypeName, depth = 0): Seen {
  if (isNull(value)) return undefined;
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'bool';
  if (typeof value === 'number') {
    if (declared === 'timestamp' && Math.abs(value) <= MAX_TIME) return 'timestamp';
    return declared !== 'float' && Number.isSafeInteger(value) ? 'whole' : 'double';
  }
  if (typeof value === 'bigint') {
    if (Number.isSafeInteger(Number(value))) return 'whole';
    if (BigInt.asIntN(64, value) === value) return 'long';
    return value < DECIMAL_LIMIT && value > -DECIMAL_LIMIT ? 'decimal' : 'text';
  }
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : 'timestamp';
  if (value instanceof Uint8Array) return 'bytes';
  const list = asList(value);
  return list
    ? { item: list.reduce<Seen>((seen, item) => widest(seen, typeOf(item, declared, deeper(depth))), undefined) }
    : 'text';
}

/** Text holds whatever no other type holds exactly. */
function widest(a: Seen, b: Seen): Seen {
  if (a === b || b === undefined) return a;
  if (a === undefined) return b;
  if (typeof a === 'object' && typeof b === 'object') return { item: widest(a.item, b.item) };
  const pair = [a, b];
  if (pair.includes('whole'))
    return pair.find((type) => type === 'long' || type === 'decimal' || type === 'double') ?? 'text';
  return pair.includes('long') && pair.includes('decimal') ? 'decimal' : 'text';
}

function storedType(seen: Seen = 'text'): StoredType {
  if (typeof seen === 'object') return { item: storedType(seen.item) };
  return seen === 'whole' ? 'long' : seen;
}

export async function storedColumns(result: ResultRows): Promise<StoredColumn[]> {
  const schema = await result.schema();
  const seen = schema.map(({ type }) => type && DECLARED[type]);
  // Only these declared types say how large a value can be.
  const allDeclared = schema.every(({ type }) => type && ['text', 'int', 'float', 'bool'].includes(type));
  for await (const rows of allDeclared ? [] : result.batches()) {
    for (const [index, column] of schema.entries())
      for (const row of rows) seen[index] = widest(seen[index], typeOf(fieldOf(row, column.name), writtenType(column)));
  }
  return schema.map(({ name }, index) => ({ name, type: storedType(seen[index]) }));
}

function toMicroseconds(time: number): bigint {
  const whole = Math.floor(time);
  return BigInt(whole) * 1000n + BigInt(Math.round((time - whole) * 1000));
}

/** A value as its type stores it. Longs, decimals and timestamps are bigints, and objects are JSON text. */
export function storedValue(value: unknown, type: StoredType): unknown {
  if (isNull(value) || (value instanceof Date && Number.isNaN(value.getTime()))) return null;
  if (typeof type === 'object') return asList(value)?.map((item) => storedValue(item, type.item));
  switch (type) {
    case 'text':
      return asList(value) ? jsonText(value) : cellText(value);
    case 'long':
    case 'decimal':
      return BigInt(value as number | bigint);
    case 'double':
      return Number(value);
    case 'timestamp':
      return toMicroseconds(value instanceof Date ? value.getTime() : (value as number));
    default:
      return value;
  }
}
