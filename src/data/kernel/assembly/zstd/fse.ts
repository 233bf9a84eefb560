// Finite State Entropy tables. A state is 8 bytes, and holds what its symbol stands for in place of the symbol.
import { highestBit } from './bits';

/** The next state is this one (u16) plus some bits of the stream. */
export const NEXT_STATE = 0;
export const STATE_BITS = 2;
/** The value is this one (u32) plus some extra bits of the stream. */
export const VALUE = 4;
export const EXTRA_BITS = 3;
/** A table starts with the logarithm of its size (i32), which is -1 until it has been built. */
export const STATES = 8;

const MAX_SYMBOLS = 64;
/** For each symbol, how many states it has (i16). -1 stands for one state with less than its share. */
export const counts = memory.data(MAX_SYMBOLS * 2, 2);
const values = memory.data(MAX_SYMBOLS * 4, 4);

/** Each symbol's values follow on from those of the one before. `extraBits` has a byte for each symbol. */
export function buildTable(table: usize, log: u32, symbols: u32, extraBits: usize, firstValue: u32): void {
  const size: u32 = 1 << log;
  const states = table + STATES;
  let last = size - 1;
  for (let symbol: u32 = 0, value = firstValue; symbol < symbols; symbol++) {
    store<u32>(values + symbol * 4, value);
    value += 1 << (<u32>load<u8>(extraBits + symbol));
    if (load<i16>(counts + symbol * 2) < 0) store<u32>(states + last-- * 8, symbol, VALUE);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol: u32 = 0, state: u32 = 0; symbol < symbols; symbol++) {
    const count = <i32>load<i16>(counts + symbol * 2);
    store<i16>(counts + symbol * 2, abs(count));
    for (let left = count; left > 0; left--) {
      store<u32>(states + state * 8, symbol, VALUE);
      do state = (state + step) & (size - 1);
      while (state > last);
    }
  }
  for (let at = states; at < states + size * 8; at += 8) {
    const symbol = load<u32>(at, VALUE);
    const rank = <u32>load<u16>(counts + symbol * 2);
    const bits = log - highestBit(rank);
    store<u16>(counts + symbol * 2, rank + 1);
    store<u16>(at, (rank << bits) - size, NEXT_STATE);
    store<u8>(at, bits, STATE_BITS);
    store<u8>(at, load<u8>(extraBits + symbol), EXTRA_BITS);
    store<u32>(at, load<u32>(values + symbol * 4), VALUE);
  }
  store<u32>(table, log);
}

export function logOfDescription(start: usize): u32 {
  return 5 + (load<u8>(start) & 15);
}

function bitsAt(start: usize, bit: u32): u32 {
  return load<u32>(start + (bit >> 3)) >> (bit & 7);
}

/** Fills `counts` from a table's description. Gives the end of that, or 0 if it is damaged. */
export function readCounts(start: usize, end: usize, maxLog: u32, symbols: u32): usize {
  if (logOfDescription(start) > maxLog) return 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) store<i16>(counts + symbol * 2, 0);
  let left: i32 = 1 << logOfDescription(start);
  let bit: u32 = 4;
  for (let symbol: u32 = 0; left > 0; symbol++) {
    if (symbol >= symbols) return 0;
    // A count takes as many bits as the largest that is still possible, and small ones take one fewer.
    const width = highestBit(left + 1);
    const half: i32 = 1 << width;
    const shortOnes = half * 2 - 2 - left;
    const code = <i32>bitsAt(start, bit) & (half * 2 - 1);
    const isShort = (code & (half - 1)) < shortOnes;
    const count = (isShort ? code & (half - 1) : code >= half ? code - shortOnes : code) - 1;
    bit += isShort ? width : width + 1;
    store<i16>(counts + symbol * 2, count);
    left -= abs(count);
    for (let zeros: u32 = 3; count === 0 && zeros === 3 && symbol < symbols; bit += 2) {
      zeros = bitsAt(start, bit) & 3;
      symbol += zeros;
    }
  }
  const next = start + ((bit + 7) >> 3);
  return left === 0 && next <= end ? next : 0;
}
