/** Seven bits to a byte, lowest first. Returns the end. */
export function writeVarint(to: usize, value: u64): usize {
  let at = to;
  let rest = value;
  for (; rest >= 128; rest >>= 7) store<u8>(at++, <u8>rest | 128);
  store<u8>(at, <u8>rest);
  return at + 1;
}
