// Keys are equal if their bytes are, so values that are equal as keys must first be given one form.
import { compareText, isNull } from '../../support/values.js';
import { containerOf, deeper } from '../plain-data.js';
import { encodeValue } from './cell-writer.js';

function inOrder<Item>(items: Item[]): Item[] {
  const keyed = items.map((item) => ({ item, bytes: encodeValue(item) }));
  return keyed.sort((a, b) => a.bytes.compare(b.bytes)).map(({ item }) => item);
}

/** A date is its milliseconds, -0 is 0, whatever counts as null is null, and names and members are in order. */
export function keyValue(value: unknown, depth = 0): unknown {
  if (isNull(value)) return null;
  if (typeof value !== 'object') return value === 0 ? 0 : value;
  const inner = (item: unknown): unknown => keyValue(item, deeper(depth));
  switch (containerOf(value)) {
    case 'date':
      return (value as Date).getTime();
    case 'list':
      return Array.from(value as unknown[], inner);
    case 'record': {
      const entries = Object.entries(value as object).sort(([a], [b]) => compareText(a, b));
      return Object.fromEntries(entries.map(([name, item]) => [name, inner(item)]));
    }
    case 'set':
      return new Set(inOrder(Array.from(value as Set<unknown>, inner)));
    case 'map':
      return new Map(inOrder(Array.from(value as Map<unknown, unknown>, inner) as [unknown, unknown][]));
    case 'typedArray':
      // A copy, since two references to one array would be written as one.
      return Buffer.isBuffer(value)
        ? new Uint8Array(value)
        : (value as Float64Array).map((item) => (item === 0 ? 0 : item));
  }
}

/** Keys of two kinds are never equal. */
export function kindOf(value: unknown): string {
  if (value instanceof Date) return 'number';
  if (typeof value === 'object') return Array.isArray(value) ? 'list' : 'object';
  return typeof value === 'string' ? 'text' : typeof value === 'boolean' ? 'bool' : typeof value;
}
