// The bounds by which readers skip a row group.
import { heap, kernel, type Scratch } from '../../../data/kernel/heap.js';
import { ITEM_BOOL, ITEM_BYTES, ITEM_DOUBLE, ITEM_SPAN } from '../../../data/kernel/layout.js';
import { ownedCopy } from '../../../support/bytes.js';
import type { ValueStore } from '../stored-values.js';

/** Longer values would swell the footer, so they get bounds that are not exact. */
const MAX_BOUND_BYTES = 64;
const [BEFORE_SURROGATES, LAST_CODE_POINT] = [0xd7ff, 0x10ffff];

export interface Bound {
  readonly bytes: Buffer;
  readonly exact: boolean;
}

function spanned(item: number): Buffer {
  const [start, length] = heap.i32(item, 2);
  return heap.bytes.subarray(start, start + length);
}

/** Text is cut between characters. */
function prefixOf(value: Buffer, isText: boolean): Buffer {
  let end = MAX_BOUND_BYTES;
  while (isText && (value[end] & 0xc0) === 0x80) end--;
  return value.subarray(0, end);
}

/** A short value that comes after all which start with `prefix`, if there is one. */
function successorOf(prefix: Buffer, isText: boolean): Buffer | undefined {
  const units = isText ? Array.from(prefix.toString(), (each) => each.codePointAt(0) as number) : [...prefix];
  const last = units.findLastIndex((unit) =>
    isText ? unit !== BEFORE_SURROGATES && unit < LAST_CODE_POINT : unit < 255,
  );
  if (last < 0) return undefined;
  const raised = [...units.slice(0, last), units[last] + 1];
  return isText ? Buffer.from(String.fromCodePoint(...raised)) : Buffer.from(raised);
}

function spanBounds(least: Buffer, greatest: Buffer, isText: boolean): Bound[] {
  const [leastFits, greatestFits] = [least, greatest].map(({ length }) => length <= MAX_BOUND_BYTES);
  const upper = greatestFits ? greatest : successorOf(prefixOf(greatest, isText), isText);
  if (!upper) return [];
  return [
    { bytes: ownedCopy(prefixOf(least, isText)), exact: leastFits },
    { bytes: ownedCopy(upper), exact: greatestFits },
  ];
}

/** The lower and the upper bound of some items, or neither. NaN is null, so it is never among them. */
export function boundsOf(
  { type, kind, decimal, isInt }: ValueStore,
  items: number,
  count: number,
  scratch: Scratch,
): Bound[] {
  if (count === 0 || type === 'json') return [];
  const extremes = scratch.f64(2);
  const [least, greatest] = [extremes.byteOffset, extremes.byteOffset + ITEM_BYTES];
  kernel.findExtremes(items, count, kind, least, decimal !== undefined);
  if (kind === ITEM_SPAN) return spanBounds(spanned(least), spanned(greatest), type !== 'bytes' && !decimal);
  // The two zeros are equal, and Parquet asks for bounds that hold both.
  if (kind === ITEM_DOUBLE && extremes[0] === 0) extremes[0] = -0;
  if (kind === ITEM_DOUBLE && extremes[1] === 0) extremes[1] = 0;
  const length = kind === ITEM_BOOL ? 1 : isInt ? 4 : ITEM_BYTES;
  return [least, greatest].map((at) => ({ bytes: ownedCopy(heap.bytes.subarray(at, at + length)), exact: true }));
}
