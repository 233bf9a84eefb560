import { ITEM_DOUBLE, ITEM_SPAN } from '../../layout';
import { copy, spanLength, spanStart } from '../bytes';

/** Writes each span's bytes, after their length if `withLengths`. Returns the end. */
export function writePlainSpans(spans: usize, count: u32, withLengths: bool, to: usize): usize {
  let at = to;
  for (let index: u32 = 0; index < count; index++) {
    const length = inline.always(spanLength(spans, index));
    store<u32>(at, length);
    at = inline.always(copy(at + (withLengths ? 4 : 0), inline.always(spanStart(spans, index)), length));
  }
  return at;
}

/** For items that fit 32 bits. Returns the end. */
export function writePlainInt32s(items: usize, count: u32, to: usize): usize {
  for (let index: u32 = 0; index < count; index++) store<i32>(to + index * 4, load<i32>(items + index * 8));
  return to + count * 4;
}

/** Compares as unsigned bytes. */
function spanIsBefore(a: u64, b: u64): bool {
  const lengthA = <u32>(a >> 32);
  const lengthB = <u32>(b >> 32);
  const shared = min(lengthA, lengthB);
  for (let done: u32 = 0; done < shared; done += 16) {
    const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(<u32>a + done), v128.load(<u32>b + done))));
    if (<u32>same < min(shared - done, 16)) return load<u8>(<u32>a + done + same) < load<u8>(<u32>b + done + same);
  }
  return lengthA < lengthB;
}

function isBefore(a: u64, b: u64, kind: i32, signed: bool): bool {
  if (kind === ITEM_SPAN && signed && (load<i8>(<u32>a) ^ load<i8>(<u32>b)) < 0) return load<i8>(<u32>a) < 0;
  if (kind === ITEM_SPAN) return inline.always(spanIsBefore(a, b));
  return kind === ITEM_DOUBLE ? reinterpret<f64>(a) < reinterpret<f64>(b) : <i64>a < <i64>b;
}

/** Writes the least and then the greatest of one or more items at `to`. The spans of decimals are `signed`. */
export function findExtremes(items: usize, count: u32, kind: i32, to: usize, signed: bool): void {
  let least = load<u64>(items);
  let greatest = least;
  for (let index: u32 = 1; index < count; index++) {
    const item = load<u64>(items + index * 8);
    if (inline.always(isBefore(item, least, kind, signed))) least = item;
    if (inline.always(isBefore(greatest, item, kind, signed))) greatest = item;
  }
  store<u64>(to, least);
  store<u64>(to, greatest, 8);
}
