// zstd's entropy-coded streams are read backwards. A place in one is the number of bits that are still unread.

export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}

/** The place below the marker, which is the highest bit that is set in the last byte. Negative if there is none. */
export function streamEnd(start: usize, end: usize): i32 {
  const last = <u32>load<u8>(end - 1);
  return end <= start || last === 0 ? i32.MIN_VALUE >> 1 : <i32>(end - 1 - start) * 8 + highestBit(last);
}

/** At least the next 57 bits, at the top of a word. Those from before the stream's start mean nothing. */
export function wordAt(start: usize, place: i32): u64 {
  return load<u64>(start + ((place - 57) >> 3)) << (-place & 7);
}

/** `count` may be 0. */
export function topBits(word: u64, count: u32): u32 {
  return <u32>((word >> 1) >> (63 - count));
}
