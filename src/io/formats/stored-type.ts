// The types of the columns of a Parquet or Avro result. They come from the job where it declares them, and
// otherwise from all of a column's values.

import type { TypeName } from '../../data/column-types.js';
import { deeper } from '../../data/plain-data.js';
import { MAX_TIME } from '../../data/time.js';
import { isNull } from '../../support/values.js';
import { asList } from '../cells/cell-text.js';
import type { ListType } from '../input/partition.js';
import type { TimeType } from './stored-ticks.js';

/** A `long` has 64 bits, and a `decimal` is a whole number of up to 38 digits. `timeText` is for times that no `TimeType` holds. */
export type ScalarType = 'text' | 'json' | 'bool' | 'long' | 'decimal' | 'double' | TimeType | 'timeText' | 'bytes';
export type StoredType = ScalarType | { readonly item: StoredType };

export interface StoredColumn {
  readonly name: string;
  readonly type: StoredType;
}

export const DECIMAL_DIGITS = 38;
export const DECIMAL_BYTES = 16;
const DECIMAL_LIMIT = 10n ** BigInt(DECIMAL_DIGITS);

/** A `whole` number fits both a long and a double, so it goes with either. Undefined stands for only nulls. */
export type Seen = ScalarType | 'whole' | { readonly item: Seen } | undefined;

const DECLARED: Record<TypeName, Seen> = {
  text: 'text',
  json: 'json',
  int: 'whole',
  float: 'double',
  bigint: 'whole',
  bool: 'bool',
  timestamp: 'timestamp',
};

export function typeOf(value: unknown, declared?: TypeName, depth = 0): Seen {
  if (isNull(value)) return undefined;
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'bool';
  if (typeof value === 'number') {
    if (declared === 'timestamp' && (Math.abs(value) <= MAX_TIME || !Number.isFinite(value))) return 'timestamp';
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
export function widest(a: Seen, b: Seen): Seen {
  if (a === b || b === undefined) return a;
  if (a === undefined) return b;
  if (typeof a === 'object' && typeof b === 'object') return { item: widest(a.item, b.item) };
  const pair = [a, b];
  if (pair.includes('whole'))
    return pair.find((type) => type === 'long' || type === 'decimal' || type === 'double') ?? 'text';
  return pair.includes('long') && pair.includes('decimal') ? 'decimal' : 'text';
}

export function declaredType(type: TypeName | ListType | undefined): Seen {
  return typeof type === 'object' ? { item: declaredType(type.item) } : type && DECLARED[type];
}

/** The type of a list's innermost items, or else the type itself. */
export function leafOf(seen: Seen): Seen {
  return typeof seen === 'object' ? leafOf(seen.item) : seen;
}

export function scalarOf(type: StoredType): ScalarType {
  return leafOf(type) as ScalarType;
}

/** How many lists enclose the scalars of a type. */
export function depthOf(type: StoredType): number {
  return typeof type === 'object' ? depthOf(type.item) + 1 : 0;
}
