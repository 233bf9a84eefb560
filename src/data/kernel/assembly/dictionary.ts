// Gives each distinct run of bytes a dense code, by open addressing with linear probing.
//
//   slot   [hash u32][address of an entry, or 0]
//   entry  [code u32][length u32][bytes]
import { RESULT_CURSOR } from '../layout';
import { copy, equal, hash, setResult, setSpan, spanLength, spanStart } from './bytes';

/** Whether a slot holds these bytes, or is empty and so is where they belong. */
function settles(slot: usize, hashed: u32, start: usize, length: u32): bool {
  const entry = load<u32>(slot, 4);
  return (
    entry === 0 ||
    (load<u32>(slot) === hashed && load<u32>(entry, 4) === length && inline.always(equal(entry + 8, start, length)))
  );
}

function probe(slots: usize, mask: u32, hashed: u32, start: usize, length: u32): usize {
  let index = hashed & mask;
  while (!inline.always(settles(slots + index * 8, hashed, start, length))) index = (index + 1) & mask;
  return slots + index * 8;
}

function hashAll(keys: usize, count: u32, hashes: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const hashed = inline.always(hash(inline.always(spanStart(keys, row)), inline.always(spanLength(keys, row))));
    store<u32>(hashes + row * 4, hashed);
  }
}

/** A table with more keys than this is unlikely to stay in the processor's cache. */
const CACHED_KEYS: u32 = 8192;
const PREFETCH_ROWS: u32 = 128;
const PREFETCHED = memory.data(PREFETCH_ROWS * 4 + 4, 4);

/** Loads slots, then their entries, in loops without branches, so that many cache misses are under way at once. */
function prefetch(hashes: usize, count: u32, slots: usize, mask: u32): void {
  for (let row: u32 = 0; row < count; row++) {
    store<u32>(PREFETCHED + row * 4, load<u32>(slots + (load<u32>(hashes + row * 4) & mask) * 8, 4));
  }
  let sum: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const entry = load<u32>(PREFETCHED + row * 4);
    sum += load<u32>(entry) + load<u32>(entry, 36);
  }
  store<u32>(PREFETCHED + PREFETCH_ROWS * 4, sum);
}

function prefetchFrom(row: u32, hashes: usize, count: u32, slots: usize, mask: u32, size: u32): void {
  if (row % PREFETCH_ROWS === 0 && size > CACHED_KEYS)
    prefetch(hashes + row * 4, min(count - row, PREFETCH_ROWS), slots, mask);
}

/**
 * Writes each key's code, adding the keys that are new, and returns the new size. The caller has made room
 * for all of them in `slots`, in `entrySpans` (each code's bytes) and at `arena` (the next free entry).
 */
export function intern(
  keys: usize,
  count: u32,
  codes: usize,
  slots: usize,
  mask: u32,
  entrySpans: usize,
  size: u32,
  arena: usize,
): u32 {
  hashAll(keys, count, codes);
  let nextCode = size;
  let cursor = arena;
  for (let row: u32 = 0; row < count; row++) {
    inline.always(prefetchFrom(row, codes, count, slots, mask, size));
    const start = inline.always(spanStart(keys, row));
    const length = inline.always(spanLength(keys, row));
    const hashed = load<u32>(codes + row * 4);
    // Most rows find their key, or a free place, in the first slot.
    let slot = slots + (hashed & mask) * 8;
    if (!inline.always(settles(slot, hashed, start, length)))
      slot = inline.always(probe(slots, mask, hashed, start, length));
    let entry: usize = load<u32>(slot, 4);
    if (entry === 0) {
      entry = cursor;
      store<u32>(slot, hashed);
      store<u32>(slot, <u32>entry, 4);
      store<u32>(entry, nextCode);
      store<u32>(entry, length, 4);
      cursor = inline.always(copy(entry + 8, start, length));
      inline.always(setSpan(entrySpans, nextCode++, entry + 8, length));
    }
    store<u32>(codes + row * 4, load<u32>(entry));
  }
  setResult(RESULT_CURSOR, cursor);
  return nextCode;
}

export function rehash(from: usize, fromSlots: u32, to: usize, mask: u32): void {
  for (let slot = from; slot < from + fromSlots * 8; slot += 8) {
    if (load<u32>(slot, 4) === 0) continue;
    let index = load<u32>(slot) & mask;
    while (load<u32>(to + index * 8, 4) !== 0) index = (index + 1) & mask;
    store<u64>(to + index * 8, load<u64>(slot));
  }
}
