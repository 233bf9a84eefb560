// Dictionary indexes come in runs that either repeat one index or pack many in groups of eight. They are never stored:
// each is used at once to pick an entry of 8 bytes, which is a number or a span.
import { readVarint, varintEnd } from './read-varint';

// Where reading has got to, in INDEXES_BYTES. A run is either packed at an address, or else repeats an index.
const NEXT_RUN = 0;
const END = 4;
const WIDTH = 8;
const PACKED = 12;
const REPEATED = 16;
const TAKEN = 20;
const LENGTH = 24;

/** `width` is at most 32 bits. */
export function startIndexes(state: usize, start: usize, end: usize, width: u32): void {
  store<u32>(state, start, NEXT_RUN);
  store<u32>(state, end, END);
  store<u32>(state, width, WIDTH);
  store<u32>(state, 0, TAKEN);
  store<u32>(state, 0, LENGTH);
}

/** Plain booleans are one packed run with no header. */
export function startPackedIndexes(state: usize, start: usize, count: u32): void {
  startIndexes(state, start, start, 1);
  store<u32>(state, start, PACKED);
  store<u32>(state, count, LENGTH);
}

function startRun(state: usize): bool {
  const start = load<u32>(state, NEXT_RUN);
  const end = load<u32>(state, END);
  const width = load<u32>(state, WIDTH);
  const at = inline.always(varintEnd(start));
  const header = inline.always(readVarint(start));
  if (at > end || header > <u64>u32.MAX_VALUE) return false;
  let length = header & 1 ? (header >> 1) * 8 : header >> 1;
  let bytes = (width + 7) >> 3;
  if (header & 1 && width > 0) {
    // Some writers leave out the padding of the last group.
    bytes = <u32>min<u64>((header >> 1) * width, <u32>(end - at));
    if (bytes === <u32>(end - at)) length = (<u64>bytes * 8) / width;
    store<u32>(state, at, PACKED);
  } else {
    if (bytes > <u32>(end - at)) return false;
    store<u32>(state, 0, PACKED);
    store<u32>(state, <u32>(load<u64>(at) & (((<u64>1) << (bytes * 8)) - 1)), REPEATED);
  }
  store<u32>(state, at + bytes, NEXT_RUN);
  store<u32>(state, 0, TAKEN);
  store<u32>(state, <u32>min<u64>(length, u32.MAX_VALUE), LENGTH);
  return true;
}

/** Picks by the four indexes at the bottom of `bits`. */
function pickFour(bits: u64, width: u64, mask: u32, entries: usize, size: u32, to: usize): bool {
  const first = <u32>bits & mask;
  const second = <u32>(bits >> width) & mask;
  const third = <u32>(bits >> (width * 2)) & mask;
  const fourth = <u32>(bits >> (width * 3)) & mask;
  if (first >= size || second >= size || third >= size || fourth >= size) return false;
  store<u64>(to, load<u64>(entries + first * 8));
  store<u64>(to, load<u64>(entries + second * 8), 8);
  store<u64>(to, load<u64>(entries + third * 8), 16);
  store<u64>(to, load<u64>(entries + fourth * 8), 24);
  return true;
}

/** For indexes of up to 16 bits, of which four fit in a word. */
function pickGroups(packed: usize, width: u32, entries: usize, size: u32, output: usize, end: usize): bool {
  const mask = (1 << width) - 1;
  for (let at = packed, to = output; to < end; at += width, to += 64) {
    const later = load<u64>(at + (width >> 1)) >> ((width & 1) * 4);
    if (!inline.always(pickFour(load<u64>(at), width, mask, entries, size, to))) return false;
    if (!inline.always(pickFour(later, width, mask, entries, size, to + 32))) return false;
  }
  return true;
}

function pickEach(packed: usize, first: u32, width: u32, entries: usize, size: u32, output: usize, end: usize): bool {
  const mask = <u32>(((<u64>1) << width) - 1);
  for (let bit = first * width, to = output; to < end; bit += width, to += 8) {
    const index = <u32>(load<u64>(packed + (bit >> 3)) >> (bit & 7)) & mask;
    if (index >= size) return false;
    store<u64>(to, load<u64>(entries + index * 8));
  }
  return true;
}

/** Writes the entries for the next `count` indexes. False if there are too few, or one is not below `size`. */
export function pickEntries(state: usize, entries: usize, size: u32, count: u32, output: usize): bool {
  const width = load<u32>(state, WIDTH);
  for (let to = output, left = count; left > 0; ) {
    while (load<u32>(state, TAKEN) === load<u32>(state, LENGTH)) if (!inline.always(startRun(state))) return false;
    const taken = load<u32>(state, TAKEN);
    const packed = load<u32>(state, PACKED);
    let length = min(left, load<u32>(state, LENGTH) - taken);
    if (packed === 0) {
      const index = load<u32>(state, REPEATED);
      if (index >= size) return false;
      const entry = v128.load64_splat(entries + index * 8);
      for (let at = to; at < to + length * 8; at += 32) {
        v128.store(at, entry);
        v128.store(at, entry, 16);
      }
    } else {
      const group = packed + (taken >> 3) * width;
      if (width <= 16 && length >= 8 && (taken & 7) === 0) {
        length &= ~7;
        if (!pickGroups(group, width, entries, size, to, to + length * 8)) return false;
      } else {
        if (width <= 16) length = min(length, 8 - (taken & 7));
        if (!pickEach(group, taken & 7, width, entries, size, to, to + length * 8)) return false;
      }
    }
    store<u32>(state, taken + length, TAKEN);
    to += length * 8;
    left -= length;
  }
  return true;
}
