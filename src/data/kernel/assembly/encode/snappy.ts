// Snappy's raw format: the length, and then literals and copies of earlier bytes.
import { SNAPPY_TABLE_BITS } from '../../layout';
import { copy } from '../bytes';
import { writeVarint } from './varint';

/** Each fragment is compressed alone, so that a place in it fits in 16 bits. */
const FRAGMENT_BYTES: u32 = 65536;
/** No match starts this near the end, so that what is hashed always lies within the fragment. */
const MARGIN: u32 = 8;

function writeLiteral(to: usize, from: usize, length: u32): usize {
  const last = length - 1;
  const lengthBytes: u32 = last < 60 ? 0 : last < 256 ? 1 : 2;
  store<u32>(to, lengthBytes === 0 ? last << 2 : ((59 + lengthBytes) << 2) | (last << 8));
  return inline.always(copy(to + 1 + lengthBytes, from, length));
}

function writeCopy(to: usize, offset: u32, length: u32): usize {
  let at = to;
  let left = length;
  // A copy holds up to 64 bytes, and pieces of 60 leave at least the 4 that the short form needs.
  if (left > 64) {
    for (; left > 64; left -= 60) {
      store<u32>(at, 2 | (59 << 2) | (offset << 8));
      at += 3;
    }
  }
  const isShort = <bool>(<u32>(left < 12) & <u32>(offset < 2048));
  const short = 1 | ((left - 4) << 2) | ((offset >> 8) << 5);
  store<u32>(at, select<u32>(short, 2 | ((left - 1) << 2), isShort) | (offset << 8));
  return at + 3 - <u32>isShort;
}

function sameBytes(a: usize, b: usize): u32 {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))));
}

function matchLength(earlier: usize, at: usize, end: usize): u32 {
  let length = inline.always(sameBytes(earlier, at));
  if (length === 16) {
    let step: u32 = 16;
    for (; step === 16 && at + length < end; length += step)
      step = inline.always(sameBytes(earlier + length, at + length));
  }
  return min(length, <u32>(end - at));
}

function slotOf(table: usize, at: usize): usize {
  return table + ((load<u32>(at) * 0x9e3779b1) >> (32 - SNAPPY_TABLE_BITS)) * 2;
}

function compressFragment(start: usize, end: usize, table: usize, to: usize): usize {
  for (let slot: u32 = 0; slot < 2 << SNAPPY_TABLE_BITS; slot += 16) v128.store(table + slot, i64x2.splat(0));
  let out = to;
  let written = start;
  let at = start + 1;
  while (at + MARGIN < end) {
    const slot = inline.always(slotOf(table, at));
    const earlier = start + load<u16>(slot);
    store<u16>(slot, <u16>(at - start));
    if (load<u32>(earlier) !== load<u32>(at)) {
      // The longer nothing has matched, the larger the steps, so bytes that do not compress cost little.
      at += 1 + ((at - written) >> 5);
      continue;
    }
    if (at > written) out = inline.always(writeLiteral(out, written, <u32>(at - written)));
    const length = inline.always(matchLength(earlier, at, end));
    out = inline.always(writeCopy(out, <u32>(at - earlier), length));
    at += length;
    written = at;
    store<u16>(inline.always(slotOf(table, at - 1)), <u16>(at - 1 - start));
  }
  return written < end ? writeLiteral(out, written, <u32>(end - written)) : out;
}

/** `table` has room for 2^`SNAPPY_TABLE_BITS` u16s, and `to` for 32 bytes and a sixth more than `length`. Returns the end. */
export function snappyCompress(from: usize, length: u32, table: usize, to: usize): usize {
  let out = writeVarint(to, length);
  for (let done: u32 = 0; done < length; done += FRAGMENT_BYTES)
    out = compressFragment(from + done, from + min(done + FRAGMENT_BYTES, length), table, out);
  return out;
}
