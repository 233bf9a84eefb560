// An index over the logs of `lists.ts`, which keeps each pair of a group and a number once.
//
//   slot  [the pair's place in the logs, plus 1, u32]. Bits that no place needs hold some of the pair's hash.

const AHEAD: u32 = 128;
const HASHES = memory.data(AHEAD * 4 + 4, 4);

function hashOf(group: u32, number: u64): u32 {
  const mixed = (number ^ (number >> 32) ^ ((<u64>group) << 32)) * 0x9e3779b9_7f4a7c15;
  return <u32>(((mixed ^ (mixed >> 32)) * 0xd6e8feb8_6659fd93) >> 32);
}

export function clearLogIndex(slots: usize, slotCount: u32): void {
  for (let at = slots; at < slots + slotCount * 4; at += 8) store<u64>(at, 0);
}

/**
 * Closes up the logs from `first` on, and returns their new length. `slotCount` is a power of two, and more than `end`.
 * Each pair that stays adds 1 to its group's f64 in `counts`.
 */
export function dropLoggedRepeats(
  groups: usize,
  numbers: usize,
  first: u32,
  end: u32,
  slots: usize,
  slotCount: u32,
  counts: usize,
): u32 {
  const mask = slotCount - 1;
  let kept = first;
  for (let start = first; start < end; start += AHEAD) {
    const count = min(end - start, AHEAD);
    // Slots are loaded in a loop of their own, so that the cache misses overlap.
    let sum: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const at = numbers + (start + index) * 8;
      // Adding 0 turns -0 into 0.
      store<f64>(at, load<f64>(at) + 0.0);
      const hash = inline.always(hashOf(load<u32>(groups + (start + index) * 4), load<u64>(at)));
      store<u32>(HASHES + index * 4, hash);
      sum += load<u32>(slots + (hash & mask) * 4);
    }
    store<u32>(HASHES + AHEAD * 4, sum);
    for (let index: u32 = 0; index < count; index++) {
      const group = load<u32>(groups + (start + index) * 4);
      const number = load<u64>(numbers + (start + index) * 8);
      const hash = load<u32>(HASHES + index * 4);
      let place = hash & mask;
      let slot = load<u32>(slots + place * 4);
      for (; slot !== 0; slot = load<u32>(slots + place * 4)) {
        const other = (slot & mask) - 1;
        if (
          (slot ^ hash) <= mask &&
          load<u64>(numbers + other * 8) === number &&
          load<u32>(groups + other * 4) === group
        )
          break;
        place = (place + 1) & mask;
      }
      if (slot !== 0) continue;
      store<u32>(groups + kept * 4, group);
      store<u64>(numbers + kept * 8, number);
      store<u32>(slots + place * 4, (hash & ~mask) | ++kept);
      store<f64>(counts + group * 8, load<f64>(counts + group * 8) + 1);
    }
  }
  return kept;
}
