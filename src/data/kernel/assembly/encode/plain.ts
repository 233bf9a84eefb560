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

function isBefore(a: u64, b: u64, kind: i32): bool {
  if (kind === ITEM_SPAN) return inline.always(spanIsBefore(a, b));
  return kind === ITEM_DOUBLE ? reinterpret<f64>(a) < reinterpret<f64>(b) : <i64>a < <i64>b;
}

/** Writes the least and then the greatest of one or more items at `to`. */
export function findExtremes(items: usize, count: u32, kind: i32, to: usize): void {
  let least = load<u64>(items);
  let greatest = least;
  for (let index: u32 = 1; index < count; index++) {
    const item = load<u64>(items + index * 8);
    if (inline.always(isBefore(item, least, kind))) least = item;
    if (inline.always(isBefore(greatest, item, kind))) greatest = item;
  }
  store<u64>(to, least);
  store<u64>(to, greatest, 8);
}
