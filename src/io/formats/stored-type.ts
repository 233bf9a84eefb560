// The types of the columns of a Parquet or Avro result. They come from the job where it declares them, and
// otherwise from all of a column's values, which takes a pass over the rows before any is written.

import { fieldOf } from '../../data/codec/rows.js';
import type { TypeName } from '../../data/column-types.js';
import { deeper } from '../../data/plain-data.js';
import { writtenType } from '../../data/schema.js';
import { MAX_TIME } from '../../data/time.js';
import { isNull } from '../../support/values.js';
import { listed, quoted } from '../../support/wording.js';
import { asList, cellText, jsonText } from '../cells/cell-text.js';
import type { ListType } from '../input/partition.js';
import type { WriteOptions } from './format.js';
import type { ResultRows } from './result-rows.js';
import { type TimeType, ticksOf } from './stored-ticks.js';

/** A `long` has 64 bits, and a `decimal` is a whole number of up to 38 digits. `timeText` is for times that no `TimeType` holds. */
export type ScalarType = 'text' | 'bool' | 'long' | 'decimal' | 'double' | TimeType | 'timeText' | 'bytes';
export type StoredType = ScalarType | { readonly item: StoredType };

export interface StoredColumn {
  readonly name: string;
  readonly type: StoredType;
}

export const DECIMAL_DIGITS = 38;
export const DECIMAL_BYTES = 16;
const DECIMAL_LIMIT = 10n ** BigInt(DECIMAL_DIGITS);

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

function declaredType(type: TypeName | ListType | undefined): Seen {
  return typeof type === 'object' ? { item: declaredType(type.item) } : type && DECLARED[type];
}

/** The type of a list's innermost items, or else the type itself. */
function leafOf(seen: Seen): Seen {
  return typeof seen === 'object' ? leafOf(seen.item) : seen;
}

function withLeaf(seen: Seen, leaf: Seen): Seen {
  return typeof seen === 'object' ? { item: withLeaf(seen.item, leaf) } : leaf;
}

function holdsTimes(type: TimeType, value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => holdsTimes(type, item));
  if (isNull(value) || (value instanceof Date && Number.isNaN(value.getTime()))) return true;
  if (type === 'timestamp' && typeof value === 'number' && Math.abs(value) <= MAX_TIME) return true;
  return ticksOf(value, type) !== undefined;
}

/** For a column whose times microseconds do not hold. That is rare, so it takes a pass of its own. */
async function timeType(result: ResultRows, name: string): Promise<Seen> {
  for await (const rows of result.batches())
    if (!rows.every((row) => holdsTimes('nanotimestamp', fieldOf(row, name)))) return 'timeText';
  return 'nanotimestamp';
}

/** With other values, such a column could get another type, and readers then misread the two files as one. */
function isUnsteady(seen: Seen): boolean {
  return [undefined, 'whole', 'long', 'decimal', 'double'].includes(leafOf(seen) as string);
}

export async function storedColumns(result: ResultRows, options: WriteOptions): Promise<StoredColumn[]> {
  const { lists, warn, declareWith = 'cast({ NAME: float() })' } = options;
  const schema = await result.schema();
  const declared = schema.map(({ name, type }) => declaredType(type ?? lists?.get(name)));
  const seen = [...declared];
  const beyondMicroseconds = new Set<number>();
  // Only these declared types say how large a value can be.
  const allDeclared = schema.every(({ type }) => type && ['text', 'int', 'float', 'bool'].includes(type));
  for await (const rows of allDeclared ? [] : result.batches()) {
    for (const [index, column] of schema.entries()) {
      const { name } = column;
      const type = writtenType(column);
      if (leafOf(declared[index]) !== 'timestamp')
        for (const row of rows) seen[index] = widest(seen[index], typeOf(fieldOf(row, name), type));
      else if (!rows.every((row) => holdsTimes('timestamp', fieldOf(row, name)))) beyondMicroseconds.add(index);
    }
  }
  for (const index of beyondMicroseconds)
    seen[index] = withLeaf(seen[index], await timeType(result, schema[index].name));

  for (const [index, { writtenAs }] of schema.entries())
    if (writtenAs && !leafOf(seen[index])) seen[index] = withLeaf(seen[index], DECLARED[writtenAs]);

  const unsteady = schema
    .filter(({ writtenAs }, index) => !declared[index] && !writtenAs && isUnsteady(seen[index]))
    .map(({ name }) => name);
  if (unsteady.length > 0) {
    warn?.(
      `In the output ${quoted(result.output.name)}, the type of ${listed(unsteady)} comes from the values, ` +
        `so another run may write another type. Declare the type with ${declareWith}.`,
    );
  }
  return schema.map(({ name }, index) => ({ name, type: storedType(seen[index]) }));
}

/** A value as its type stores it. Longs, decimals and timestamps are bigints, and objects are JSON text. */
export function storedValue(value: unknown, type: StoredType): unknown {
  if (isNull(value) || (value instanceof Date && Number.isNaN(value.getTime()))) return null;
  if (typeof type === 'object') return asList(value)?.map((item) => storedValue(item, type.item));
  switch (type) {
    case 'timeText':
      return cellText(value, 'timestamp');
    case 'text':
      return asList(value) ? jsonText(value) : cellText(value);
    case 'long':
    case 'decimal':
      return BigInt(value as number | bigint);
    case 'double':
      return Number(value);
    case 'timestamp':
    case 'nanotimestamp':
      return ticksOf(value, type);
    default:
      return value;
  }
}
