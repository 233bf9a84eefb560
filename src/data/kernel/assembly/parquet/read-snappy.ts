// Snappy is a run of elements. Each is a literal, or a copy of earlier output, as the low two bits of its tag say.
import { copy } from '../bytes';
import { copyMatch } from '../matches';
import { readVarint, varintEnd } from './read-varint';

const LITERAL: u32 = 0;
const COPY_1: u32 = 1;
const COPY_2: u32 = 2;
/** A literal's tag holds its length up to this, and beyond it says how many bytes do. */
const LONGEST_IN_TAG: u32 = 60;

/** `memory.copy` moves a byte at a time in shared memory, unless both ends are aligned. */
export function copyBytes(to: usize, from: usize, length: u32): void {
  inline.always(copy(to, from, length));
}

/** False unless the input is sound and gives exactly `size` bytes. */
export function decompressSnappy(start: usize, end: usize, output: usize, size: u32): bool {
  if (readVarint(start) !== <u64>size) return false;
  const limit = output + size;
  let at = varintEnd(start);
  let to = output;
  // Short elements are not checked against either end. They overrun by less than the slack, and the loop then stops.
  while (at < end && to < limit) {
    const tag = <u32>load<u8>(at);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === LITERAL) {
      at++;
      if (length <= 16) {
        v128.store(to, v128.load(at));
      } else {
        if (length > LONGEST_IN_TAG) {
          const bytes = length - LONGEST_IN_TAG;
          length = (load<u32>(at) & (u32.MAX_VALUE >> (32 - bytes * 8))) + 1;
          at += bytes;
        }
        if (length === 0 || at > end || length > <u32>(end - at) || length > <u32>(limit - to)) return false;
        inline.always(copy(to, at, length));
      }
      at += length;
    } else {
      let offset: u32;
      if (kind === COPY_1) {
        length = ((tag >> 2) & 7) + 4;
        offset = ((tag & 0xe0) << 3) | load<u8>(at, 1);
        at += 2;
      } else if (kind === COPY_2) {
        offset = load<u16>(at, 1);
        at += 3;
      } else {
        offset = load<u32>(at, 1);
        at += 5;
      }
      if (offset - 1 >= <u32>(to - output)) return false;
      inline.always(copyMatch(to, offset, length));
    }
    to += length;
  }
  return at === end && to === limit;
}
