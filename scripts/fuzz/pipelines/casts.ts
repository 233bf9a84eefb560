// The column types of the interpreter, for `cast`.
import { isObject } from './values.js';
import { assume, Refused } from './verdicts.js';

/** Each gives a value of its type, or nothing if it cannot. The reader's tests cover the many spellings of text. */
const CONVERSIONS: Record<string, (value: unknown) => unknown> = {
  text: (value) => (value instanceof Date ? value.toISOString() : String(value)),
  int: (value) => (!isObject(value) && Number.isSafeInteger(Number(value)) ? Number(value) + 0 : undefined),
  float: (value) => (isObject(value) || typeof value === 'boolean' ? undefined : Number(value)),
  bigint: (value) =>
    typeof value === 'bigint' ? value : CONVERSIONS.int(value) === undefined ? undefined : BigInt(value as number),
  bool: (value) => (isObject(value) ? undefined : { 0: false, 1: true, false: false, true: true }[String(value)]),
  timestamp: (value) => (typeof value === 'number' ? value : undefined),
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
    assume(!isText || (this.name !== 'timestamp' && /^[01]$/.test(value)), 'the text is a digit');
    assume(!isObject(value) || value instanceof Date || this.name !== 'text', 'the value is a scalar');
    assume(typeof value !== 'bigint' || this.name !== 'timestamp', 'a time is no bigint');
    const plain = value instanceof Date && this.name !== 'text' && this.name !== 'bool' ? value.getTime() : value;
    const converted = value === null ? (this.takesNull ? null : undefined) : CONVERSIONS[this.name](plain);
    if (converted === undefined) throw new Refused(/cast\(\)/);
    return converted;
  }
}
