// The column types of the interpreter, for `cast`.
import { isCyclic, isNull, isObject } from './values.js';
import { assume, Refused } from './verdicts.js';

function asJson(value: unknown): unknown {
  if (isNull(value)) return null;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (!isObject(value)) return value;
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return Array.from(value, asJson);
  assume(Object.getPrototypeOf(value) === Object.prototype, 'the object is plain');
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asJson(item)]));
}

const DAY = 86_400_000;
/** The scale of every decimal that a job casts to. */
export const SCALE = 1;
/** It takes text exactly, and rounds a half away from zero. */
const ROUNDING = new Intl.NumberFormat('en', { maximumFractionDigits: SCALE, useGrouping: false });

function rounded(value: unknown): number | undefined {
  if (isObject(value) || typeof value === 'boolean' || !(Math.abs(Number(value)) < 1e37)) return undefined;
  const digits = ROUNDING.format(String(value) as never);
  return ROUNDING.format(String(Number(digits)) as never) === digits ? Number(digits) + 0 : undefined;
}

function dayOf(value: unknown): number | undefined {
  if (typeof value !== 'number') return undefined;
  assume(Math.abs(value) < 8e15 || Math.abs(value) === Infinity, 'a Date reaches the time');
  return Math.floor(Math.floor(value) / DAY) * DAY + 0;
}

/** Each gives a value of its type, or nothing if it cannot. The reader's tests cover the many spellings of text. */
const CONVERSIONS: Record<string, (value: unknown) => unknown> = {
  text: (value) => (value instanceof Date ? value.toISOString() : String(value)),
  json: (value) => (typeof value === 'string' ? Number(value) : asJson(value)),
  int: (value) => (!isObject(value) && Number.isSafeInteger(Number(value)) ? Number(value) + 0 : undefined),
  float: (value) => (isObject(value) || typeof value === 'boolean' ? undefined : Number(value)),
  bigint: (value) =>
    typeof value === 'bigint' ? value : CONVERSIONS.int(value) === undefined ? undefined : BigInt(value as number),
  bool: (value) => (isObject(value) ? undefined : { 0: false, 1: true, false: false, true: true }[String(value)]),
  timestamp: (value) => (typeof value === 'number' ? value : undefined),
  date: dayOf,
  decimal: rounded,
};

export const TYPE_NAMES = Object.keys(CONVERSIONS);

export class PlainType {
  constructor(
    private readonly name: string,
    private readonly takesNull = false,
  ) {}

  nullable(): PlainType {
    return new PlainType(this.name, true);
  }

  convert(value: unknown): unknown {
    const isText = typeof value === 'string' && this.name !== 'text';
    const isTime = this.name === 'timestamp' || this.name === 'date';
    assume(!isText || (!isTime && /^[01]$/.test(value)), 'the text is a digit');
    assume(!isObject(value) || value instanceof Date || this.name !== 'text', 'the value is a scalar');
    assume(typeof value !== 'bigint' || !isTime, 'a time is no bigint');
    assume(this.name !== 'json' || !isCyclic(value), 'JSON has no cycles');
    const plain = value instanceof Date && !['text', 'bool', 'json'].includes(this.name) ? value.getTime() : value;
    const converted = value === null ? (this.takesNull ? null : undefined) : CONVERSIONS[this.name](plain);
    if (converted === undefined) throw new Refused(/cast\(\)/);
    return converted;
  }
}
