import { ITEM_BOOL, ITEM_DOUBLE, ITEM_SPAN, ITEM_UNITS } from '../../layout';
import { copy, setSpan } from '../bytes';
import { writeVarint } from './varint';

/** A length, and as few big-endian bytes as hold the digits and the sign. */
function writeUnits(to: usize, units: i64): usize {
  const length = (72 - clz(units ^ (units >> 63))) >> 3;
  store<u8>(to, <u8>length * 2);
  store<i64>(to, bswap<i64>(units << (64 - length * 8)), 1);
  return to + 1 + <usize>length;
}

function writeValue(to: usize, item: usize, kind: i32): usize {
  const bits = load<i64>(item);
  if (kind === ITEM_SPAN) {
    const length = load<u32>(item, 4);
    return inline.always(copy(inline.always(writeVarint(to, <u64>length * 2)), load<u32>(item), length));
  }
  if (kind === ITEM_UNITS) return inline.always(writeUnits(to, bits));
  if (kind !== ITEM_DOUBLE && kind !== ITEM_BOOL) return inline.always(writeVarint(to, (bits << 1) ^ (bits >> 63)));
  store<i64>(to, bits);
  return to + (kind === ITEM_BOOL ? 1 : 8);
}

/** Writes each row's value at `to` as a union with null, and lists those bytes in `spans`. */
export function avroCells(present: usize, items: usize, count: u32, kind: i32, to: usize, spans: usize): void {
  let at = to;
  let item = items;
  for (let row: u32 = 0; row < count; row++) {
    const start = at;
    const branch = load<u8>(present + row);
    store<u8>(at++, branch * 2);
    if (branch) {
      at = inline.always(writeValue(at, item, kind));
      item += 8;
    }
    inline.always(setSpan(spans, row, start, at - start));
  }
}
