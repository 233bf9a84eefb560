// What the stored values of a flat Parquet column mean.
import { isUtf8 } from 'node:buffer';
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import type { TypeName } from '../../../data/column-types.js';
import { ticksToTime } from '../../../data/time.js';
import { asBuffer } from '../../../support/bytes.js';
import { DAY } from '../../../support/units.js';
import { decimalValue } from '../../cells/stored-decimal.js';
import { clockValue, daysToTime, dayValue, momentValue } from '../../cells/stored-time.js';
import type { ListType } from '../../input/partition.js';

export interface LogicalType {
  /** The column type that holds every value, if there is one. */
  readonly type?: TypeName;
  value(stored: never): unknown;
  /** A short cut past `value` for stored numbers, and the column types for which it is right. */
  readonly direct?: { readonly types: readonly TypeName[]; readonly scale?: (stored: number) => number };
}

const TICKS_PER_MILLISECOND: Record<string, number> = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };
const JULIAN_DAY_OF_1970 = 2_440_588n;
/** Larger powers of ten are not exact as doubles. */
const MAX_EXACT_SCALE = 22;

const same = (stored: unknown): unknown => stored;

function textOrBytes(bytes: Uint8Array): string | Uint8Array {
  return isUtf8(bytes) ? asBuffer(bytes).toString() : Uint8Array.from(bytes);
}

function fromInt96(stored: bigint): Date {
  const days = (stored >> 64n) - JULIAN_DAY_OF_1970;
  return momentValue(days * BigInt(DAY) * 1_000_000n + BigInt.asUintN(64, stored), 1e6);
}

export function isFlat({ element, children }: SchemaTree): boolean {
  return children.length === 0 && element.repetition_type !== 'REPEATED';
}

/** For a list, or a list of lists, of plain values. */
export function listTypeOf(field: SchemaTree): ListType | undefined {
  const [repeated] = field.children;
  if (field.element.converted_type !== 'LIST' || repeated?.children.length !== 1) return undefined;
  const [element] = repeated.children;
  const flat = isFlat(element) ? logicalTypeOf(element.element) : undefined;
  // Inside a list, a time of day stays a number.
  const item = flat ? (flat.type !== 'text' || flat.direct ? flat.type : undefined) : listTypeOf(element);
  return item && { item };
}

export function logicalTypeOf(element: SchemaElement): LogicalType {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  // Older writers give only the converted type, such as TIMESTAMP_MICROS or UINT_32.
  const [convertedKind, convertedUnit] = converted.split('_');
  const kind = logical?.type ?? convertedKind;
  const ticks = TICKS_PER_MILLISECOND[logical && 'unit' in logical ? logical.unit : convertedUnit];

  if (kind === 'DECIMAL') {
    const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0;
    const divisor = Number(`1e${scale}`);
    const direct = { types: ['float'], scale: (stored: number) => stored / divisor } as const;
    return {
      value: (stored: bigint) => decimalValue(stored, scale),
      direct: scale <= MAX_EXACT_SCALE ? direct : undefined,
    };
  }
  if (kind === 'DATE')
    return { type: 'timestamp', value: dayValue, direct: { types: ['timestamp'], scale: daysToTime } };
  if (kind === 'TIMESTAMP') {
    const direct = { types: ['timestamp'], scale: (stored: number) => ticksToTime(stored, ticks) } as const;
    return { type: 'timestamp', value: (stored: bigint) => momentValue(stored, ticks), direct };
  }
  if (kind === 'TIME') return { type: 'text', value: (stored: bigint) => clockValue(stored, ticks) };
  if (kind === 'UUID') return { type: 'text', value: DEFAULT_PARSERS.uuidFromBytes };
  if (kind === 'FLOAT16') return { type: 'float', value: parseFloat16 };
  if (kind === 'UINT' || (logical?.type === 'INTEGER' && !logical.isSigned)) {
    return type === 'INT64'
      ? { type: 'bigint', value: (stored: bigint) => BigInt.asUintN(64, stored) }
      : { type: 'int', value: (stored: number) => stored >>> 0 };
  }
  switch (type) {
    case 'BOOLEAN':
      return { type: 'bool', value: same };
    case 'INT32':
    case 'INT64':
      return { type: type === 'INT32' ? 'int' : 'bigint', value: same, direct: { types: ['int', 'float'] } };
    case 'INT96':
      return { type: 'timestamp', value: fromInt96 };
    case 'FLOAT':
    case 'DOUBLE':
      return { type: 'float', value: same, direct: { types: ['float'] } };
  }
  if (['STRING', 'UTF8', 'ENUM', 'JSON'].includes(kind))
    return { type: 'text', value: textOrBytes, direct: { types: ['text'] } };
  return { value: kind === '' ? textOrBytes : (bytes: Uint8Array) => Uint8Array.from(bytes) };
}
