import { loadFirst } from './bytes';

/** The length of the character of several bytes at `at`, or 0 if it is overlong, a surrogate or otherwise invalid. */
function characterLength(at: usize): u32 {
  const length = clz(~((<u32>load<u8>(at)) << 24));
  if (length < 2 || length > 4) return 0;
  let point = <u32>load<u8>(at) & (0x7f >> length);
  for (let index: u32 = 1; index < length; index++) {
    const byte = <u32>load<u8>(at + index);
    if (byte >> 6 !== 2) return 0;
    point = (point << 6) | (byte & 63);
  }
  const least: u32 = length === 2 ? 0x80 : length === 3 ? 0x800 : 0x10000;
  return point < least || point > 0x10ffff || point >> 11 === 0xd800 >> 11 ? 0 : length;
}

export function isUtf8(start: usize, end: usize): bool {
  let at = start;
  while (at < end) {
    const count = min<u32>(<u32>(end - at), 16);
    const high = i8x16.bitmask(inline.always(loadFirst(at, count)));
    if (high === 0) {
      at += count;
      continue;
    }
    at += ctz(high);
    const length = inline.always(characterLength(at));
    if (length === 0) return false;
    at += length;
  }
  return at === end;
}
