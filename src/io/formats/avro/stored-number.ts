import type { ColumnSpec } from '../../../data/column-types.js';
import { decimalOf, isDecimal, powerOfTen } from '../../../data/decimals.js';
import {
  MAX_EXACT_POWER,
  STORED_BOOLEAN,
  STORED_DAYS,
  STORED_DECIMAL,
  STORED_DOUBLE,
  STORED_FLOAT,
  STORED_TICKS,
  STORED_WHOLE,
} from '../../../data/kernel/layout.js';
import { DAY } from '../../../support/units.js';
import { type SchemaNode, TICKS_PER_MILLISECOND } from './fields.js';

/** The last arguments of the kernel's `decodeAvroNumbers`. */
export type StoredNumber = readonly [stored: number, scale: number, fixedSize?: number];

const PLAIN = new Map<unknown, StoredNumber>([
  ['int', [STORED_WHOLE, 1]],
  ['long', [STORED_WHOLE, 1]],
  ['float', [STORED_FLOAT, 1]],
  ['double', [STORED_DOUBLE, 1]],
]);
const UNIX_TIMES: Record<string, StoredNumber> = {
  seconds: [STORED_WHOLE, 1000],
  milliseconds: [STORED_WHOLE, 1],
  microseconds: [STORED_TICKS, 1000],
};

function storedTime({ type, logicalType }: SchemaNode, { unit }: ColumnSpec): StoredNumber | undefined {
  if (logicalType === 'date') return type === 'int' ? [STORED_DAYS, DAY] : undefined;
  if (type !== 'long') return undefined;
  if (logicalType === undefined) return unit && UNIX_TIMES[unit];
  const [, tick] = /^(?:local-)?timestamp-(millis|micros|nanos)$/.exec(logicalType) ?? [];
  return tick ? [STORED_TICKS, TICKS_PER_MILLISECOND[tick]] : undefined;
}

/** What the kernel must check of each number that it reads for a column. An `int()` counts units of 1. */
export function requiredUnits(
  { type }: ColumnSpec,
  [stored, divisor]: StoredNumber,
): readonly [power: number, limit: number] {
  const decimal = decimalOf(type);
  const mustFit = decimal?.isRoomy && stored === STORED_DECIMAL && divisor <= decimal.power;
  if (decimal && !mustFit) return [decimal.power, decimal.limit];
  return [1, type === 'int' ? Number.MAX_SAFE_INTEGER + 1 : 0];
}

/** How the kernel reads this type for this column, if it does. */
export function storedNumber(schema: SchemaNode, column: ColumnSpec): StoredNumber | undefined {
  const { type, logicalType, scale = 0, size = -1 } = schema;
  if (column.type === 'timestamp') return column.exactTimes ? undefined : storedTime(schema, column);
  if (column.type === 'date') return logicalType === 'date' ? storedTime(schema, column) : undefined;
  if (type === 'boolean' && !logicalType)
    return column.type === 'bool' || column.type === 'int' ? [STORED_BOOLEAN, 1] : undefined;
  if (column.type !== 'int' && column.type !== 'float' && !isDecimal(column.type)) return undefined;
  if (logicalType === undefined) return PLAIN.get(type);
  const hasUnits = logicalType === 'decimal' && (type === 'bytes' || type === 'fixed');
  if (!hasUnits || !Number.isInteger(scale) || scale < 0 || scale > MAX_EXACT_POWER) return undefined;
  return [STORED_DECIMAL, powerOfTen(scale), type === 'fixed' ? size : -1];
}
