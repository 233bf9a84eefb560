// The encodings of numbers that are turned back into plain values a page at a time.
import { readVarint, readZigzag, varintEnd } from './read-varint';

const MAX_BLOCK_VALUES: u64 = 1 << 24;

/** `width` is at most 64 bits, and a word at an offset within a byte may lack the top seven of those. */
function bitsAt(packed: usize, bit: u32, width: u32): u64 {
  const at = packed + (bit >> 3);
  let bits = load<u64>(at) >> (bit & 7);
  if (width + (bit & 7) > 64) bits |= (<u64>load<u8>(at, 8)) << (64 - (bit & 7));
  return width === 64 ? bits : bits & (((<u64>1) << width) - 1);
}

/**
 * DELTA_BINARY_PACKED, into `count` integers of 4 or 8 `bytes`, where `count` is not 0. Each block has a least delta
 * and a bit width for each of its miniblocks. Gives the end of the input that it used, or 0 if that is damaged.
 */
export function unpackDeltas(start: usize, end: usize, count: u32, output: usize, bytes: u32): usize {
  const blockValues = readVarint(start);
  let at = varintEnd(start);
  const miniblocks = readVarint(at);
  at = varintEnd(at);
  if (readVarint(at) !== <u64>count || blockValues > MAX_BLOCK_VALUES) return 0;
  if (miniblocks === 0 || miniblocks > blockValues || blockValues % (miniblocks * 8) !== 0) return 0;
  const miniblockValues = <u32>(blockValues / miniblocks);
  at = varintEnd(at);
  let value = readZigzag(at);
  at = varintEnd(at);
  // Values of 4 bytes are stored as 8, and the next one overwrites the top half.
  store<i64>(output, value);
  let to = output + bytes;
  for (let left = count - 1; left > 0; ) {
    if (at >= end) return 0;
    const least = readZigzag(at);
    const widths = varintEnd(at);
    at = widths + <u32>miniblocks;
    for (let miniblock: u32 = 0; miniblock < <u32>miniblocks && left > 0; miniblock++) {
      if (at > end) return 0;
      const width = <u32>load<u8>(widths + miniblock);
      const length = min(left, miniblockValues);
      if (width > 64 || (length * width + 7) >> 3 > <u32>(end - at)) return 0;
      for (let bit: u32 = 0, stop = to + length * bytes; to < stop; bit += width, to += bytes) {
        value += least + <i64>inline.always(bitsAt(at, bit, width));
        store<i64>(to, value);
      }
      at += min((miniblockValues >> 3) * width, <u32>(end - at));
      left -= length;
    }
  }
  return at <= end ? at : 0;
}

/** BYTE_STREAM_SPLIT has the first bytes of all values, then their second bytes, and so on. */
export function joinByteStreams(from: usize, count: u32, to: usize, width: u32): void {
  for (let stream: u32 = 0; stream < width; stream++) {
    const bytes = from + stream * count;
    for (let index: u32 = 0; index < count; index++) store<u8>(to + index * width + stream, load<u8>(bytes + index));
  }
}
