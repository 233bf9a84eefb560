/** Marks the prototype of the rows whose reads are watched. They are plain objects in all but that. */
export const WATCHED_ROW = Symbol.for('millrace.watchedRow');

/** Whether a value is a plain object, as a row is. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null || Object.hasOwn(prototype, WATCHED_ROW);
}

/** Unlike an assignment, this treats `__proto__` as any other name. */
export function setField(record: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

/** In a column, `undefined`, NaN and an invalid date all count as null. */
export function isNull(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value instanceof Date ? value.getTime() : value);
}

/** By UTF-16 code unit, so that the machine's locale plays no part. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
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
