// Finds the records of a join's table by key. They stay where they are, and are named by the address of their key.
// Those with one key form a chain in the order of their rows: in each, the next one's address takes the place of the
// value's length, and 0 ends the chain.
//
//   slot   [hash u32][first record, or 0]                  of a hash table, for any keys
//   word   [a bit for each of 32 numbers][keys before them]  of a bitmap, for whole numbers that lie close together
import { CELL_INT32, RECORD_HEADER_BYTES, RESULT_CURSOR } from '../layout';
import { equal, hash, setResult, setSpan, spanLength, spanStart } from './bytes';
import { asInt32 } from './digits';

const WHOLE_KEY_BYTES: u32 = 5;
const PREFETCH_ROWS: u32 = 128;
const HASHES = memory.data(PREFETCH_ROWS * 4 + 4, 4);
const HITS = memory.data(PREFETCH_ROWS * 4 + 4, 4);

function keyLength(record: usize): u32 {
  return load<u32>(record - RECORD_HEADER_BYTES);
}

function nextOf(record: usize): usize {
  return load<u32>(record - 4);
}

/** Puts a record in front of the chain whose first is at `head`. */
function link(head: usize, record: usize): void {
  store<u32>(record - 4, load<u32>(head));
  store<u32>(head, <u32>record);
}

/** The top ten bits of a hash chose the shuffle bucket, so they may be the same for all of a table. */
function homeOf(hashed: u32, slots: usize, slotCount: u32): usize {
  return slots + <usize>((<u64>rotl<u32>(hashed, 10) * slotCount) >> 32) * 8;
}

/** Hashes some keys into `HASHES`, and loads their slots in a loop of its own, so that the cache misses overlap. */
function hashAhead(keys: usize, count: u32, slots: usize, slotCount: u32): void {
  for (let row: u32 = 0; row < count; row++)
    store<u32>(HASHES + row * 4, inline.always(hash(spanStart(keys, row), spanLength(keys, row))));
  let sum: u32 = 0;
  for (let row: u32 = 0; row < count; row++)
    sum += load<u32>(inline.always(homeOf(load<u32>(HASHES + row * 4), slots, slotCount)));
  store<u32>(HASHES + PREFETCH_ROWS * 4, sum);
}

/** The slot that holds this key, or the empty one where it belongs. */
function slotOf(hashed: u32, start: usize, length: u32, slots: usize, slotCount: u32): usize {
  let slot = inline.always(homeOf(hashed, slots, slotCount));
  for (let record = load<u32>(slot, 4); record !== 0; record = load<u32>(slot, 4)) {
    if (load<u32>(slot) === hashed && keyLength(record) === length && inline.always(equal(record, start, length)))
      break;
    slot += 8;
    if (slot === slots + slotCount * 8) slot = slots;
  }
  return slot;
}

/** `slots` starts as zeros, and has more of them than there are records. */
export function indexKeys(records: usize, count: u32, slots: usize, slotCount: u32): void {
  for (let end = count; end > 0; ) {
    const rows = min(end, PREFETCH_ROWS);
    end -= rows;
    const keys = records + end * 8;
    hashAhead(keys, rows, slots, slotCount);
    for (let row = rows; row-- > 0; ) {
      const hashed = load<u32>(HASHES + row * 4);
      const slot = inline.always(slotOf(hashed, spanStart(keys, row), spanLength(keys, row), slots, slotCount));
      store<u32>(slot, hashed);
      link(slot + 4, spanStart(keys, row));
    }
  }
}

/** Writes the first record of each key to `found`, or 0. */
export function findKeys(allKeys: usize, count: u32, found: usize, slots: usize, slotCount: u32): void {
  for (let first: u32 = 0; first < count; first += PREFETCH_ROWS) {
    const rows = min(count - first, PREFETCH_ROWS);
    const keys = allKeys + first * 8;
    hashAhead(keys, rows, slots, slotCount);
    for (let row: u32 = 0; row < rows; row++) {
      const hashed = load<u32>(HASHES + row * 4);
      const slot = inline.always(slotOf(hashed, spanStart(keys, row), spanLength(keys, row), slots, slotCount));
      store<u32>(found + (first + row) * 4, load<u32>(slot, 4));
    }
  }
}

function isWhole(keys: usize, index: u32): bool {
  return spanLength(keys, index) === WHOLE_KEY_BYTES && load<u8>(spanStart(keys, index)) === CELL_INT32;
}

function wholeOf(keys: usize, index: u32): i32 {
  return load<i32>(spanStart(keys, index), 1);
}

/** How many numbers lie from the lowest key, which is the cursor result, to the highest. Infinite unless all are whole. */
export function rangeOfWholes(keys: usize, count: u32): f64 {
  let lowest = i32.MAX_VALUE;
  let highest = i32.MIN_VALUE;
  for (let index: u32 = 0; index < count; index++) {
    if (!inline.always(isWhole(keys, index))) return Infinity;
    lowest = min(lowest, wholeOf(keys, index));
    highest = max(highest, wholeOf(keys, index));
  }
  setResult(RESULT_CURSOR, lowest);
  return max(<f64>highest - <f64>lowest + 1, 0);
}

/** Each key as a number, or NaN unless it is a whole one. */
export function unpackWholes(keys: usize, count: u32, numbers: usize): void {
  for (let index: u32 = 0; index < count; index++)
    store<f64>(numbers + index * 8, inline.always(isWhole(keys, index)) ? <f64>wholeOf(keys, index) : NaN);
}

/** Where the first record of the key at `offset` in the bitmap is kept: `heads` has one for each key, in their order. */
function headOf(offset: u32, words: usize, heads: usize): usize {
  const word = words + (offset >> 5) * 8;
  return heads + (load<u32>(word, 4) + popcnt(load<u32>(word) & ((1 << offset) - 1))) * 4;
}

/** `words` and `heads` start as zeros. */
export function indexWholes(records: usize, count: u32, lowest: i32, words: usize, wordCount: u32, heads: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    const offset = <u32>(wholeOf(records, index) - lowest);
    const word = words + (offset >> 5) * 8;
    store<u32>(word, load<u32>(word) | (1 << offset));
  }
  let before: u32 = 0;
  for (let word = words; word < words + wordCount * 8; word += 8) {
    store<u32>(word, before, 4);
    before += popcnt(load<u32>(word));
  }
  for (let index = count; index-- > 0; )
    link(inline.always(headOf(wholeOf(records, index) - lowest, words, heads)), spanStart(records, index));
}

/** Writes the first record of each number to `found`, or 0. An empty word must follow the others. */
export function findWholes(
  numbers: usize,
  count: u32,
  found: usize,
  lowest: i32,
  words: usize,
  wordCount: u32,
  heads: usize,
): void {
  // Rows may match at random, so the first loop lists those that do without a branch.
  for (let first: u32 = 0; first < count; first += PREFETCH_ROWS) {
    let hits = HITS;
    for (let row = first, end = min(count, first + PREFETCH_ROWS); row < end; row++) {
      const value = load<f64>(numbers + row * 8);
      const whole = inline.always(asInt32(value));
      const offset = <u32>(whole - lowest);
      const bits = load<u32>(words + min(offset >> 5, wordCount) * 8);
      store<u32>(found + row * 4, 0);
      store<u32>(hits, row);
      hits += ((bits >> offset) & <u32>(<f64>whole === value)) * 4;
    }
    let sum: u32 = 0;
    for (let hit = HITS; hit < hits; hit += 4) {
      const row = load<u32>(hit);
      const offset = <u32>(inline.always(asInt32(load<f64>(numbers + row * 8))) - lowest);
      const record = load<u32>(inline.always(headOf(offset, words, heads)));
      store<u32>(found + row * 4, record);
      sum += <u32>nextOf(record);
    }
    // That has brought the records into the cache, many at a time.
    store<u32>(HITS, sum);
  }
}

/** The first row from this one that has a record, or else one from `count` on. Most rows of many joins have none. */
function nextFound(found: usize, first: u32, count: u32): u32 {
  const none = i32x4.splat(0);
  let row = first;
  let hits: u32;
  do {
    const low = i32x4.bitmask(i32x4.ne(v128.load(found + row * 4), none));
    hits = low | (i32x4.bitmask(i32x4.ne(v128.load(found + row * 4, 16), none)) << 4);
    row += 8;
  } while (hits === 0 && row < count);
  return row - 8 + ctz(hits | 256);
}

/**
 * Lists each row from `first` on with each record of its chain, until `room` is used up. A row with none gets `nulls`,
 * unless that is 0. Returns the length of the list. The cursor result, and what is left in `found`, say where to go on.
 */
export function listMatches(
  found: usize,
  first: u32,
  count: u32,
  nulls: usize,
  rows: usize,
  partners: usize,
  room: u32,
): u32 {
  let listed: u32 = 0;
  let row = first;
  while (row < count && listed < room) {
    const record = load<u32>(found + row * 4);
    store<u32>(rows + listed * 4, row);
    if (record === 0) {
      if (nulls !== 0) inline.always(setSpan(partners, listed++, nulls, 0));
      row = nulls !== 0 ? row + 1 : inline.always(nextFound(found, row, count));
    } else {
      inline.always(setSpan(partners, listed++, record, keyLength(record)));
      store<u32>(found + row * 4, <u32>nextOf(record));
      if (nextOf(record) === 0) row++;
    }
  }
  setResult(RESULT_CURSOR, row);
  return listed;
}
