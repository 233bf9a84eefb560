// Remembers the code of each fixed key. One is compared in its slot, so a known key needs no packing and costs one
// cache miss.
//
//   slot  [fixed key][code + 1 i32]. That is 0 if the slot is empty, and -(index + 1) for a miss that awaits its code.
import { RESULT_CURSOR } from '../layout';
import { listMarked } from './bit-lists';
import { setResult } from './bytes';
import { differs, isUnfit } from './fixed-keys';
import { touch } from './vectors';

/** The upper half is folded in first, since that is where a double keeps a small integer. */
function scatter(word: u64, multiplier: u64): u64 {
  return (word ^ (word >> 32)) * multiplier;
}

function homeOf(fixedKey: usize, size: u32, slotCount: u32): u32 {
  let hash = inline.always(scatter(load<u64>(fixedKey), 0x9e3779b9_7f4a7c15));
  if (size > 8) hash += inline.always(scatter(load<u64>(fixedKey, 8), 0xbf58476d_1ce4e5b9));
  if (size > 16) {
    hash += inline.always(scatter(load<u64>(fixedKey, 16), 0x94d049bb_133111eb));
    hash += inline.always(scatter(load<u64>(fixedKey, 24), 0xd6e8feb8_6659fd93));
  }
  return <u32>(((hash >> 32) * <u64>slotCount) >> 32);
}

function homeSlot(fixedKey: usize, size: u32, slots: usize, slotCount: u32): usize {
  return slots + inline.always(homeOf(fixedKey, size, slotCount)) * (size + 4);
}

/** Negative if the slot holds another fixed key, or none. */
function codeIn(slot: usize, fixedKey: usize, size: u32): i32 {
  return (load<i32>(slot + size) - 1) | -(<i32>inline.always(differs(slot, fixedKey, size)));
}

/** A table with more slots than this is unlikely to stay in the processor's cache. */
const CACHED_SLOTS: u32 = 1 << 16;
const PREFETCH_ROWS: u32 = 256;

/** Loads the slots in a short loop of their own, so that many cache misses are under way at once. */
function lookAhead(fixedKeys: usize, count: u32, size: u32, slots: usize, slotCount: u32, codes: usize): void {
  for (let row: u32 = 0; row < count; row++)
    store<u32>(codes + row * 4, <u32>inline.always(homeSlot(fixedKeys + row * size, size, slots, slotCount)));
  setResult(RESULT_CURSOR, touch(0, 1, size + 4, codes, count));
  for (let row: u32 = 0; row < count; row++)
    store<i32>(codes + row * 4, inline.always(codeIn(load<u32>(codes + row * 4), fixedKeys + row * size, size)));
}

function lookAtHome(fixedKeys: usize, count: u32, size: u32, slots: usize, slotCount: u32, codes: usize): void {
  if (slotCount > CACHED_SLOTS) {
    for (let row: u32 = 0; row < count; row += PREFETCH_ROWS)
      inline.always(
        lookAhead(fixedKeys + row * size, min(count - row, PREFETCH_ROWS), size, slots, slotCount, codes + row * 4),
      );
    return;
  }
  let fixedKey = fixedKeys;
  let code = codes;
  do {
    store<i32>(code, inline.always(codeIn(inline.always(homeSlot(fixedKey, size, slots, slotCount)), fixedKey, size)));
    fixedKey += size;
    code += 4;
  } while (code < codes + count * 4);
}

function signsOf(codes: usize): u32 {
  return i32x4.bitmask(v128.load(codes)) | (i32x4.bitmask(v128.load(codes, 16)) << 4);
}

/**
 * Writes the codes of the fixed keys that are in their home slots, and lists and counts the other rows.
 * `marks` is room for a bit per row.
 */
export function findFixedKeys(
  fixedKeys: usize,
  count: u32,
  size: u32,
  slots: usize,
  slotCount: u32,
  codes: usize,
  marks: usize,
  pending: usize,
): u32 {
  if (size === 8) inline.always(lookAtHome(fixedKeys, count, 8, slots, slotCount, codes));
  else if (size === 16) inline.always(lookAtHome(fixedKeys, count, 16, slots, slotCount, codes));
  else inline.always(lookAtHome(fixedKeys, count, 32, slots, slotCount, codes));
  v128.store(codes + count * 4, i32x4.splat(0));
  v128.store(codes + count * 4, i32x4.splat(0), 16);
  store<u64>(marks + count / 8, 0);
  let any: u32 = 0;
  for (let row: u32 = 0; row < count; row += 8) {
    const signs = inline.always(signsOf(codes + row * 4));
    store<u8>(marks + row / 8, signs);
    any |= signs;
  }
  return any ? <u32>(listMarked(marks, 0, count, pending) - pending) / 4 : 0;
}

/** The slot that holds a fixed key, or else the empty one where it belongs. */
function slotFor(fixedKey: usize, size: u32, slots: usize, slotCount: u32): usize {
  let index = inline.always(homeOf(fixedKey, size, slotCount));
  let slot = slots + index * (size + 4);
  while (load<i32>(slot + size) !== 0 && inline.always(differs(slot, fixedKey, size))) {
    index = (index + 1) & (slotCount - 1);
    slot = slots + index * (size + 4);
  }
  return slot;
}

function fill(slot: usize, fixedKey: usize, size: u32, value: i32): void {
  for (let done: u32 = 0; done < size; done += 8) store<u64>(slot + done, load<u64>(fixedKey + done));
  store<i32>(slot + size, value);
}

/**
 * Searches on for the pending rows. Lists in `misses` the first row of each new fixed key, and every row that does not
 * fit, with its slot or 0 in `missSlots`. Returns how many they are; the cursor result is how many slots it filled.
 */
export function listMisses(
  fixedKeys: usize,
  pending: usize,
  count: u32,
  size: u32,
  slots: usize,
  slotCount: u32,
  codes: usize,
  misses: usize,
  missSlots: usize,
): u32 {
  let missCount: u32 = 0;
  let filled: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const row = load<u32>(pending + index * 4);
    const fixedKey = fixedKeys + row * size;
    const slot = inline.always(slotFor(fixedKey, size, slots, slotCount));
    let value = load<i32>(slot + size);
    if (value === 0) {
      const fits = !inline.always(isUnfit(fixedKey, size));
      store<u32>(misses + missCount * 4, row);
      store<u32>(missSlots + missCount * 4, fits ? <u32>slot : 0);
      value = -(<i32>++missCount);
      if (fits) inline.always(fill(slot, fixedKey, size, value));
      filled += <u32>fits;
    }
    store<i32>(codes + row * 4, value - 1);
  }
  setResult(RESULT_CURSOR, filled);
  return missCount;
}

/** Hands the codes of the misses to their slots, and to the pending rows that wait for them. */
export function resolveMisses(
  missCodes: usize,
  missSlots: usize,
  missCount: u32,
  size: u32,
  pending: usize,
  count: u32,
  codes: usize,
): void {
  for (let miss: u32 = 0; miss < missCount; miss++) {
    const slot = load<u32>(missSlots + miss * 4);
    if (slot !== 0) store<i32>(slot + size, load<i32>(missCodes + miss * 4) + 1);
  }
  for (let index: u32 = 0; index < count; index++) {
    const code = codes + load<u32>(pending + index * 4) * 4;
    if (load<i32>(code) < 0) store<i32>(code, load<i32>(missCodes + (-2 - load<i32>(code)) * 4));
  }
}

export function moveFixedKeys(from: usize, fromCount: u32, size: u32, to: usize, slotCount: u32): void {
  for (let slot = from; slot < from + fromCount * (size + 4); slot += size + 4) {
    const value = load<i32>(slot + size);
    if (value !== 0) inline.always(fill(inline.always(slotFor(slot, size, to, slotCount)), slot, size, value));
  }
}
