/** Whether a value is a plain object, as a row is. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Unlike an assignment, this treats `__proto__` as any other name. */
export function setField(record: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

/** NaN counts as null throughout the engine. */
export function isNull(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

/** The order of `codec/sort-key.ts`, so that `min` gives the value that `sortBy` puts first. */
const TYPE_ORDER = ['number', 'string', 'boolean', 'bigint', 'object'];

/** Numbers by size, text by UTF-16 code unit, and values of different types by their type. */
export function compareValues(a: unknown, b: unknown): number {
  if (typeof a !== typeof b) return TYPE_ORDER.indexOf(typeof a) < TYPE_ORDER.indexOf(typeof b) ? -1 : 1;
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

/** Names a value in a message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 80))}`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'a list';
  if (isRecord(value)) return 'an object';
  if (typeof value === 'object' && value !== null) return `an instance of ${value.constructor?.name || 'a class'}`;
  return value === null || value === undefined ? String(value) : `the ${typeof value} ${String(value)}`;
}
