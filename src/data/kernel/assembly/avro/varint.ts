// Avro's whole numbers: zigzag, and then seven bits a byte, the lowest first.

/** Past the end of any block, and small enough that adding to it cannot wrap around. */
export const DAMAGED: usize = 0x80000000;

/** The address after a number, or `DAMAGED` if it has more than 64 bits. */
export function skipVarint(start: usize): usize {
  const lastBytes = ~load<u64>(start) & 0x80808080_80808080;
  if (lastBytes) return start + <usize>(ctz(lastBytes) >> 3) + 1;
  if (load<u8>(start, 8) < 128) return start + 9;
  return load<u8>(start, 9) < 2 ? start + 10 : DAMAGED;
}

/** Closes the gaps between pairs of bytes, then fours, then all eight. */
export function readVarint(start: usize): i64 {
  const word = load<u64>(start);
  const lastBytes = ~word & 0x80808080_80808080;
  let bits = word & (lastBytes ^ (lastBytes - 1)) & 0x7f7f7f7f_7f7f7f7f;
  bits = (bits & 0x007f007f_007f007f) | ((bits & 0x7f007f00_7f007f00) >> 1);
  bits = (bits & 0x00003fff_00003fff) | ((bits & 0x3fff0000_3fff0000) >> 2);
  bits = (bits & 0x0fffffff) | ((bits >> 32) << 28);
  if (lastBytes === 0) {
    const ninth = <u64>load<u8>(start, 8);
    bits |= ((ninth & 127) << 56) | (((ninth >> 7) & <u64>load<u8>(start, 9)) << 63);
  }
  return <i64>(bits >> 1) ^ -(<i64>(bits & 1));
}

/** Whether a number is from 0 to 63, and so is its byte halved. Most lengths and indexes are. */
export function isSmall(byte: u32): bool {
  return (byte & 0x81) === 0;
}
