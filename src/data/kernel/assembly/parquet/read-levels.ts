// The definition levels of a column that is in no list, as a bitmap with a bit set for each row that is not null.
import { readVarint, varintEnd } from './read-varint';

/** As many bits as a word holds at any offset within a byte. */
const STEP: u32 = 56;

function lowBits(bits: u64, count: u32): u64 {
  return bits & (((<u64>1) << min(count, STEP)) - 1);
}

/** A bit for each of up to STEP packed levels that equals `top`, or every bit if one is above it. */
function matchLevels(start: usize, count: u32, width: u32, top: u32): u64 {
  let bits: u64 = 0;
  let highest: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const offset = index * width;
    const level = (<u32>load<u16>(start + (offset >> 3)) >> (offset & 7)) & ((1 << width) - 1);
    bits |= (<u64>(level === top)) << index;
    highest = max(highest, level);
  }
  return highest > top ? u64.MAX_VALUE : bits;
}

/**
 * Gives the number of rows that are not null, or -1 if the levels are damaged. `top` is the level of a value, from 1 to
 * 255. A lower one stands for a null, in the column itself or in a struct around it.
 */
export function readLevels(start: usize, end: usize, rows: u32, top: u32, bitmap: usize): i32 {
  const width = 32 - clz(top);
  let present: u32 = 0;
  let at = start;
  for (let row: u32 = 0; row < rows; ) {
    const header = inline.always(readVarint(at));
    at = inline.always(varintEnd(at));
    if (at > end || header > <u64>u32.MAX_VALUE) return -1;
    const isPacked = (header & 1) !== 0;
    const length = <u32>min<u64>(isPacked ? (header >> 1) * 8 : header >> 1, rows - row);
    const bytes = isPacked ? <u32>((<u64>length * width + 7) >> 3) : 1;
    if (bytes > <u32>(end - at) || (!isPacked && <u32>load<u8>(at) > top)) return -1;
    const repeated = <u64>-(<i64>(<u32>load<u8>(at) === top));
    for (let done: u32 = 0; done < length; done += STEP) {
      const from = at + (done >> 3) * width;
      let bits = isPacked ? load<u64>(from) : repeated;
      if (isPacked && width > 1) {
        bits = matchLevels(from, min(length - done, STEP), width, top);
        if (bits === u64.MAX_VALUE) return -1;
      }
      bits = inline.always(lowBits(bits, length - done));
      const to = bitmap + ((row + done) >> 3);
      store<u64>(to, inline.always(lowBits(load<u8>(to), row & 7)) | (bits << (row & 7)));
      present += <u32>popcnt(bits);
    }
    at += bytes;
    row += length;
  }
  return present;
}

export function countPresent(bitmap: usize, first: u32, rows: u32): u32 {
  let present: u32 = 0;
  for (let done: u32 = 0; done < rows; done += STEP) {
    const bits = load<u64>(bitmap + ((first + done) >> 3)) >> (first & 7);
    present += <u32>popcnt(inline.always(lowBits(bits, rows - done)));
  }
  return present;
}

/** Moves the `present` numbers or spans at `values` to their rows, and fills the other rows with null. */
export function spreadNulls(bitmap: usize, first: u32, rows: u32, values: usize, present: u32, areSpans: bool): void {
  const missing = areSpans ? 0 : reinterpret<u64>(<f64>NaN);
  let from = values + present * 8;
  for (let row = rows; row-- > 0; ) {
    const bit = (<u32>load<u8>(bitmap + ((first + row) >> 3)) >> ((first + row) & 7)) & 1;
    from -= bit * 8;
    store<u64>(values + row * 8, missing ^ ((load<u64>(from) ^ missing) & -(<i64>bit)));
  }
}
