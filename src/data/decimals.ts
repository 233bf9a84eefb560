// A decimal is held as the double that prints as it. Its units are the whole number of its last digit: 150 for 1.50.
import { MAX_EXACT_POWER } from './kernel/layout.js';

/**
 * `decimal(2)` has a scale. `decimal(38,2)` has a precision too, and is only in a conversion or a stored result.
 * There, a value that no double prints as is held as the text of its digits.
 */
export type DecimalType = `decimal(${string})`;

/** The most digits that DuckDB and Spark store. */
export const MAX_PRECISION = 38;
/** Each decimal of up to 15 digits has a double of its own. */
const QUICK_DIGITS = 15;
export const QUICK_UNITS = powerOfTen(QUICK_DIGITS);

export interface Decimal {
  readonly scale: number;
  readonly precision?: number;
  /** The units in 1, or NaN where a double cannot count them. */
  readonly power: number;
  /** Below this many units, arithmetic on doubles is exact. Larger values go by their digits. */
  readonly limit: number;
  /** Whether there is room for over 15 digits before the point. */
  readonly isRoomy: boolean;
}

export function decimalType(scale: number, precision?: number): DecimalType {
  return precision === undefined ? `decimal(${scale})` : `decimal(${precision},${scale})`;
}

/** `**` need not be exact. */
export function powerOfTen(exponent: number): number {
  return Number(`1e${exponent}`);
}

function parse(type: string): Decimal | undefined {
  const [, first, last] = /^decimal\((?:([1-9]\d*),)?(0|[1-9]\d*)\)$/.exec(type) ?? [];
  const [digits, scale] = [Number(first ?? MAX_PRECISION), Number(last)];
  if (!(scale <= digits && digits <= MAX_PRECISION)) return undefined;
  const power = scale <= MAX_EXACT_POWER ? powerOfTen(scale) : Number.NaN;
  const limit = Math.min(powerOfTen(digits), QUICK_UNITS);
  return { scale, precision: first ? digits : undefined, power, limit, isRoomy: digits - scale > QUICK_DIGITS };
}

const parsed = new Map<string, Decimal | undefined>();

/** Undefined for any other type, and for a scale or a precision that is out of range. */
export function decimalOf(type: unknown): Decimal | undefined {
  if (typeof type !== 'string') return undefined;
  if (!parsed.has(type)) parsed.set(type, parse(type));
  return parsed.get(type);
}

export function isDecimal(type: unknown): type is DecimalType {
  return decimalOf(type) !== undefined;
}

/** The type of a file's own decimals, if results can store it. */
export function storedDecimal(scale: number, precision = 0): DecimalType | undefined {
  const type = decimalType(scale, precision);
  return isDecimal(type) ? type : undefined;
}

/** The narrowest type that holds both, if there is one. It has a precision if they do. */
export function commonDecimal(a: unknown, b: unknown): DecimalType | undefined {
  const [first, second] = [decimalOf(a), decimalOf(b)];
  if (!first || !second) return undefined;
  const scale = Math.max(first.scale, second.scale);
  if (!first.precision || !second.precision) return decimalType(scale);
  return storedDecimal(scale, Math.max(first.precision - first.scale, second.precision - second.scale) + scale);
}

/** Below this many units of another scale, a value has neither over 15 digits nor too many before its point. */
export function unitsLimit({ scale, precision = MAX_PRECISION }: Decimal, otherScale: number): number {
  return Math.min(powerOfTen(precision - scale + otherScale), QUICK_UNITS);
}

/** NaN unless the number is a decimal of this scale, and within its limit. */
export function quickUnits(value: number, { power, limit }: Decimal): number {
  const units = Math.round(value * power);
  return Math.abs(units) < limit && units / power === value ? units + 0 : Number.NaN;
}

/**
 * Rounds half away from zero, or gives NaN for a number that must be rounded by its digits. The halfway point is a
 * decimal of 15 digits at most, so a number prints as that, or as more, exactly if it has reached that point's double.
 */
export function quickRound(value: number, { power, limit }: Decimal): number {
  const size = Math.abs(value);
  const below = Math.floor(size * power);
  if (!(below * 10 < limit)) return Number.NaN;
  return (Math.sign(value) * (size >= (below + 0.5) / power ? below + 1 : below)) / power + 0;
}
