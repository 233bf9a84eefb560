// Plain data is what can pass between stages and be written as a result. docs/api.md lists it.
import { MillraceError } from '../support/errors.js';
import { describeValue, isRecord } from '../support/values.js';

export type Container = 'list' | 'record' | 'set' | 'map' | 'date' | 'typedArray';

/** A `Buffer` is a `Uint8Array` too, but comes back as a `Buffer`. */
export const TYPED_ARRAYS = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
] as const;

const CONTAINERS = new Map<unknown, Container>([
  [Array.prototype, 'list'],
  [Object.prototype, 'record'],
  [Set.prototype, 'set'],
  [Map.prototype, 'map'],
  ...[...TYPED_ARRAYS, Buffer].map((type) => [type.prototype, 'typedArray'] as const),
]);

export const MAX_DEPTH = 500;

/** What kind of plain data an object is. It refuses anything else: a subclass would lose its methods on the way. */
export function containerOf(value: unknown): Container {
  const known = typeof value === 'object' && CONTAINERS.get(Object.getPrototypeOf(value));
  if (known) return known;
  if (value instanceof Date) return 'date';
  if (isRecord(value)) return 'record';
  // An array from another realm, as under some test runners.
  if (Array.isArray(value) && Array.isArray(Object.getPrototypeOf(value))) return 'list';
  throw new MillraceError(
    'job',
    `Only plain data can pass between stages or be a result, not ${describeValue(value)}. ` +
      'Use text, numbers, booleans, arrays, typed arrays, plain objects, Map, Set or Date.',
  );
}

/** For a walk through a value, which must end. */
export function deeper(depth: number): number {
  if (depth < MAX_DEPTH) return depth + 1;
  throw new MillraceError(
    'job',
    `A value is nested more than ${MAX_DEPTH} deep, or is a key or a result that contains itself. That is not plain data.`,
  );
}
