/**
 * Gives each distinct item of eight bytes a code, and lists those items in `entries`. Returns how many there are, or
 * 0 as soon as they are more than `limit`. `slots` has 2^`slotBits` zeroed u32s, and each comes to hold a code plus 1.
 */
export function internNumbers(
  items: usize,
  count: u32,
  limit: u32,
  slots: usize,
  slotBits: u32,
  entries: usize,
  codes: usize,
): u32 {
  const mask: u32 = (1 << slotBits) - 1;
  let size: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const item = load<u64>(items + row * 8);
    let index = <u32>(((item ^ (item >> 32)) * 0x9e3779b9_7f4a7c15) >> (64 - slotBits));
    let found = load<u32>(slots + index * 4);
    while (found !== 0 && load<u64>(entries + found * 8 - 8) !== item) {
      index = (index + 1) & mask;
      found = load<u32>(slots + index * 4);
    }
    if (found === 0) {
      if (size === limit) return 0;
      store<u64>(entries + size * 8, item);
      found = ++size;
      store<u32>(slots + index * 4, found);
    }
    store<u32>(codes + row * 4, found - 1);
  }
  return size;
}
