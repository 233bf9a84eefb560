// Chooses the kernel's short cut from stored values to the numbers of a declared type.

import type { SchemaElement } from 'hyparquet';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { type Decimal, decimalOf, powerOfTen, unitsLimit } from '../../../data/decimals.js';
import { heap, kernel } from '../../../data/kernel/heap.js';
import { MAX_EXACT_POWER } from '../../../data/kernel/layout.js';
import { MICROSECOND_RANGE } from '../../../data/kernel/time.js';
import { isDate } from '../../../data/time.js';
import type { Meaning } from './logical-type.js';

/** Gives 0 or false if some value needs the converter. */
export type NumberReader = (from: number, count: number, to: number) => number | boolean;

function integerReader({ type, type_length = 0 }: SchemaElement, unsigned: boolean): NumberReader | undefined {
  if (type === 'INT32') return (from, count, to) => kernel.readInt32s(from, count, to, unsigned);
  if (type === 'INT64') return (from, count, to) => kernel.readInt64s(from, count, to, unsigned);
  if (type !== 'FIXED_LEN_BYTE_ARRAY' || unsigned || type_length > 16) return undefined;
  return (from, count, to) => kernel.readBigEndians(from, count, to, type_length);
}

function timeReader({ type }: SchemaElement, meaning: Meaning): NumberReader | undefined {
  if (meaning.kind === 'days' && type === 'INT32') return kernel.daysToTimes;
  if (meaning.kind === 'julian') return kernel.readInt96Times;
  if (meaning.kind !== 'ticks' || type !== 'INT64' || !meaning.perMillisecond) return undefined;
  return (from, count, to) => kernel.readTicks(from, count, to, meaning.perMillisecond);
}

function requiring(read: NumberReader | undefined, test: (value: number) => boolean): NumberReader | undefined {
  return read && ((from, count, to) => read(from, count, to) && heap.f64(to, count).every(test));
}

const isNear = (time: number): boolean => Math.abs(time) < MICROSECOND_RANGE;
const isWholeOrNull = (value: number): boolean =>
  Number.isSafeInteger(value) ? !Object.is(value, -0) : Number.isNaN(value);

function floatReader({ type }: SchemaElement, nullable: boolean): NumberReader {
  const width = type === 'FLOAT' ? 4 : 8;
  return (from, count, to) => kernel.readFloats(from, count, to, width) && (nullable || !kernel.hasNaN(to, count));
}

/** For whole numbers of units that are smaller than `limit`. */
function scaling(read: NumberReader | undefined, scale: number, limit: number): NumberReader | undefined {
  if (!read || !(scale >= 0 && scale <= MAX_EXACT_POWER)) return undefined;
  const divisor = powerOfTen(scale);
  return (from, count, to) => read(from, count, to) && kernel.divideNumbers(to, count, divisor, limit);
}

function decimalReader(
  decimal: Decimal,
  nullable: boolean,
  element: SchemaElement,
  meaning: Meaning,
): NumberReader | undefined {
  const checking = (read: NumberReader | undefined): NumberReader | undefined =>
    read &&
    ((from, count, to) => read(from, count, to) && kernel.keepDecimals(to, count, decimal.power, decimal.limit));
  if (meaning.kind === 'float') return checking(floatReader(element, nullable));
  if (meaning.kind === 'integer') return checking(integerReader(element, meaning.unsigned));
  if (meaning.kind !== 'decimal') return undefined;
  const read = scaling(integerReader(element, false), meaning.scale, unitsLimit(decimal, meaning.scale));
  return meaning.scale <= decimal.scale ? read : checking(read);
}

export function numberReader(
  { type, nullable, exactTimes }: DeclaredColumn,
  element: SchemaElement,
  meaning: Meaning,
): NumberReader | undefined {
  if (type === 'timestamp') {
    const read = timeReader(element, meaning);
    if (!exactTimes) return read;
    const hasNanoseconds = meaning.kind === 'julian' || (meaning.kind === 'ticks' && meaning.perMillisecond > 1000);
    return hasNanoseconds ? undefined : requiring(read, isNear);
  }
  if (type === 'date') {
    const read = timeReader(element, meaning);
    return meaning.kind === 'days' ? read : requiring(read, isDate);
  }
  const decimal = decimalOf(type);
  if (decimal) return decimalReader(decimal, nullable, element, meaning);
  if (type !== 'int' && type !== 'float') return undefined;
  if (meaning.kind === 'integer') return integerReader(element, meaning.unsigned);
  if (meaning.kind === 'float') {
    const read = floatReader(element, nullable);
    return type === 'int' ? requiring(read, isWholeOrNull) : read;
  }
  if (meaning.kind !== 'decimal') return undefined;
  const read = integerReader(element, false);
  if (meaning.scale === 0) return read;
  return type === 'int' ? undefined : scaling(read, meaning.scale, Infinity);
}
