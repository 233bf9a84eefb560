// Compares results, allowing for the last digits that another order of additions moves.
import { inspect } from 'node:util';
import { compareValues } from '../data/codec/sort-key.js';
import { counted } from '../support/wording.js';

const TOLERANCE = 1e-9;

/** A value as its shape, with the numbers taken out, and those numbers. */
interface Digest {
  readonly value: unknown;
  readonly shape: string;
  readonly numbers: number[];
}

function shapeOf(value: unknown, numbers: number[]): string {
  if (typeof value === 'number') {
    numbers.push(value);
    return '#';
  }
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`;
  if (value instanceof Date) return `date ${value.getTime()}`;
  const each = (items: unknown[]): string => `[${items.map((item) => shapeOf(item, numbers))}]`;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return each(Array.from(value as unknown[]));
  if (value instanceof Set) return `set ${each([...value].sort(compareValues))}`;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return `entries ${each(entries.sort(([a], [b]) => compareValues(a, b)))}`;
}

function digestOf(value: unknown): Digest {
  const numbers: number[] = [];
  return { value, shape: shapeOf(value, numbers), numbers };
}

function areClose(a: number, b: number): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!Number.isFinite(a - b) || (Number.isSafeInteger(a) && Number.isSafeInteger(b))) return false;
  return Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.abs(a), Math.abs(b));
}

function match(a: Digest, b: Digest): boolean {
  return a.shape === b.shape && a.numbers.every((number, index) => areClose(number, b.numbers[index]));
}

/** Sorting leaves a row's partner at or near the end of the list, so the search for it is short. */
function unmatched(expected: readonly Digest[], actual: readonly Digest[]): [Digest, Digest] | undefined {
  const order = (a: Digest, b: Digest): number =>
    compareValues(a.shape, b.shape) || (a.numbers.map((number, index) => number - b.numbers[index]).find(Boolean) ?? 0);
  const left = actual.toSorted(order);
  for (const row of expected.toSorted(order).reverse()) {
    const partner = left.findLastIndex((other) => match(row, other));
    if (partner < 0) return [row, left.findLast((other) => !expected.some((each) => match(each, other))) ?? left[0]];
    left.splice(partner, 1);
  }
  return undefined;
}

export function shown(value: unknown): string {
  return inspect(value, { depth: 4, breakLength: Infinity, compact: true, maxArrayLength: 20, maxStringLength: 200 });
}

export function areAlike(a: unknown, b: unknown): boolean {
  return match(digestOf(a), digestOf(b));
}

/** How `actual` differs, in words, or undefined if it does not. */
export function difference(
  expected: readonly object[],
  actual: readonly object[],
  ordered: boolean,
): string | undefined {
  if (expected.length !== actual.length) return `has ${counted(actual.length, 'row')}, not ${expected.length}`;
  const [before, after] = [expected.map(digestOf), actual.map(digestOf)];
  const first = before.findIndex((row, index) => !match(row, after[index]));
  if (first < 0) return undefined;
  const odd = unmatched(before, after);
  if (odd) return `has ${shown(odd[1].value)} in place of ${shown(odd[0].value)}`;
  return ordered ? `has its rows in another order, from row ${first + 1}. Break the ties in its sort` : undefined;
}
