// A varint has seven bits a byte, lowest first. Neither function looks at more than the ten bytes of the longest.

export function varintEnd(start: usize): usize {
  let at = start;
  while (at < start + 9 && load<i8>(at) < 0) at++;
  return at + 1;
}

export function readVarint(start: usize): u64 {
  let value: u64 = 0;
  for (let index: u32 = 0; index < 10; index++) {
    const byte = load<i8>(start + index);
    value |= (<u64>(byte & 0x7f)) << (index * 7);
    if (byte >= 0) break;
  }
  return value;
}

export function readZigzag(start: usize): i64 {
  const value = readVarint(start);
  return <i64>(value >> 1) ^ -(<i64>(value & 1));
}
