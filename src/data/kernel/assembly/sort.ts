// A stable radix sort of sort keys, most significant bits first.
//
//   item   [span of the key][eight of its bytes, as a number], so that most steps never visit the key
//   range  [first item][end][how many leading bytes its keys share]: a part that is still to be sorted
import { RECORD_HEADER_BYTES, SPAN_BYTES } from '../layout';
import { setSpan, spanLength, spanStart } from './bytes';
import { countsToStarts } from './records';

const ITEM_BYTES = 16;
const RANGE_BYTES = 12;
const SMALL_RANGE = 24 * ITEM_BYTES;
const MAX_DIGIT_BITS = 11;
const COUNTS = memory.data(4 << MAX_DIGIT_BITS, 16);

/** Eight bytes of a key from `depth` on, padded with zeros. */
function wordAt(start: usize, length: u32, depth: u32): u64 {
  if (depth >= length) return 0;
  const word = inline.always(bswap<u64>(load<u64>(start + depth)));
  return length - depth >= 8 ? word : word & ~(<u64>-1 >> ((length - depth) * 8));
}

function restIsGreater(a: u64, b: u64, from: u32): bool {
  const aLength = <u32>(a >> 32);
  const bLength = <u32>(b >> 32);
  for (let depth = from; depth < aLength; depth += 8) {
    const aWord = inline.always(wordAt(<u32>a, aLength, depth));
    const bWord = inline.always(wordAt(<u32>b, bLength, depth));
    if (aWord !== bWord) return aWord > bWord;
  }
  return false;
}

/** Whether an item belongs after the one with this span and word. */
function isAfter(item: usize, span: u64, word: u64, depth: u32): bool {
  if (load<u64>(item, 8) !== word) return load<u64>(item, 8) > word;
  return load<u32>(item, 4) > depth + 8 && restIsGreater(load<u64>(item), span, depth + 8);
}

function insertionSort(first: usize, end: usize, depth: u32): void {
  for (let next = first + ITEM_BYTES; next < end; next += ITEM_BYTES) {
    const span = load<u64>(next);
    const word = load<u64>(next, 8);
    let at = next;
    for (; at > first; at -= ITEM_BYTES) {
      if (!inline.always(isAfter(at - ITEM_BYTES, span, word, depth))) break;
      v128.store(at, v128.load(at - ITEM_BYTES));
    }
    store<u64>(at, span);
    store<u64>(at, word, 8);
  }
}

/** Returns whether any key reaches as far as `depth`. */
function loadWords(first: usize, end: usize, depth: u32): bool {
  let longest: u32 = 0;
  for (let item = first; item < end; item += ITEM_BYTES) {
    longest = max(longest, load<u32>(item, 4));
    store<u64>(item, inline.always(wordAt(load<u32>(item), load<u32>(item, 4), depth)), 8);
  }
  return longest > depth;
}

function isSorted(first: usize, end: usize, depth: u32): bool {
  for (let item = first + ITEM_BYTES; item < end; item += ITEM_BYTES) {
    if (inline.always(isAfter(item - ITEM_BYTES, load<u64>(item), load<u64>(item, 8), depth))) return false;
  }
  return true;
}

function differingBits(first: usize, end: usize): u64 {
  let bits: u64 = 0;
  for (let item = first; item < end; item += ITEM_BYTES) bits |= load<u64>(item, 8) ^ load<u64>(first, 8);
  return bits;
}

/** The rows of one group share their first words. Loading the next visits each key once, and not for every comparison. */
function sortSmall(first: usize, end: usize, shared: u32): void {
  let depth = shared;
  while (inline.always(differingBits(first, end)) === 0) {
    depth += 8;
    if (!loadWords(first, end, depth)) return;
  }
  insertionSort(first, end, depth);
}

/** Orders the items by the digit at `shift`, and leaves in COUNTS where each digit's items end. */
function distribute(first: usize, end: usize, shift: u64, digits: u32, spare: usize): void {
  for (let at: usize = 0; at < digits * 4; at += 16) v128.store(COUNTS + at, i32x4.splat(0));
  for (let item = first; item < end; item += ITEM_BYTES) {
    const counter = COUNTS + (<u32>(load<u64>(item, 8) >> shift) & (digits - 1)) * 4;
    store<u32>(counter, load<u32>(counter) + 1);
  }
  countsToStarts(COUNTS, digits);
  for (let item = first; item < end; item += ITEM_BYTES) {
    const counter = COUNTS + (<u32>(load<u64>(item, 8) >> shift) & (digits - 1)) * 4;
    v128.store(spare + load<u32>(counter) * ITEM_BYTES, v128.load(item));
    store<u32>(counter, load<u32>(counter) + 1);
  }
  for (let at: usize = 0; at < end - first; at += ITEM_BYTES) v128.store(first + at, v128.load(spare + at));
}

/** Lists the rows whose key sorts before the bound, and returns how many there are. */
export function keysBefore(keys: usize, count: u32, bound: usize, boundLength: u32, rows: usize): u32 {
  const boundSpan = <u64>bound | ((<u64>boundLength) << 32);
  let kept: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    if (inline.always(restIsGreater(boundSpan, load<u64>(keys + row * SPAN_BYTES), 0)))
      store<u32>(rows + kept++ * 4, row);
  }
  return kept;
}

function pushRange(top: usize, first: usize, end: usize, depth: u32): usize {
  store<u32>(top, <u32>first);
  store<u32>(top, <u32>end, 4);
  store<u32>(top, depth, 8);
  return top + RANGE_BYTES;
}

/**
 * Sorts the listed records, by their whole keys or by their group prefixes alone. `workspace` has 33 bytes for
 * each: two items, and a share of the ranges.
 */
export function sortKeys(keys: usize, count: u32, byPrefix: bool, workspace: usize): void {
  const items = workspace;
  const spare = items + count * ITEM_BYTES;
  const ranges = spare + count * ITEM_BYTES;
  let otherRanks: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const key = inline.always(spanStart(keys, index));
    const length = inline.always(spanLength(keys, index)) - 4;
    otherRanks |= load<u8>(key) ^ load<u8>(spanStart(keys, 0));
    store<u32>(items + index * ITEM_BYTES, <u32>key);
    store<u32>(items + index * ITEM_BYTES, byPrefix ? load<u32>(key + length) : length, 4);
  }
  // Keys mostly share their first rank, and without it a number is one word.
  const firstDepth = <u32>(otherRanks === 0);
  loadWords(items, spare, firstDepth);

  let top = pushRange(ranges, items, spare, firstDepth);
  while (top > ranges) {
    top -= RANGE_BYTES;
    const first: usize = load<u32>(top);
    const end: usize = load<u32>(top, 4);
    const depth = load<u32>(top, 8);
    const differing = differingBits(first, end);
    if (differing === 0) {
      if (loadWords(first, end, depth + 8)) top = pushRange(top, first, end, depth + 8);
      continue;
    }
    // Rows often come in the order of their time already.
    if (isSorted(first, end, depth)) continue;
    // About one digit for each item, since every digit costs a few steps whether or not it occurs.
    const bits = min(32 - <i32>clz(<u32>((end - first) / ITEM_BYTES)), MAX_DIGIT_BITS);
    distribute(first, end, <u64>max(64 - bits - <i32>clz(differing), 0), 1 << bits, spare);
    let partStart = first;
    for (let digit: usize = 0; digit < <usize>(1 << bits); digit++) {
      const partEnd = first + load<u32>(COUNTS + digit * 4) * ITEM_BYTES;
      if (partEnd - partStart > <usize>SMALL_RANGE) top = pushRange(top, partStart, partEnd, depth);
      else if (partEnd - partStart > <usize>ITEM_BYTES) sortSmall(partStart, partEnd, depth);
      partStart = partEnd;
    }
  }
  for (let index: u32 = 0; index < count; index++) {
    const key = load<u32>(items + index * ITEM_BYTES);
    const length = byPrefix ? load<u32>(key - RECORD_HEADER_BYTES) : load<u32>(items + index * ITEM_BYTES, 4) + 4;
    inline.always(setSpan(keys, index, key, length));
  }
}
