// The Huffman codes of a block's literals. A table has an entry of [bits u8][symbol u8] for each MAX_BITS bits.
import { highestBit, streamEnd, topBits, wordAt } from './bits';
import { buildTable, logOfDescription, NEXT_STATE, readCounts, STATE_BITS, STATES, VALUE } from './fse';

const MAX_BITS: u32 = 11;
const WEIGHTS = MAX_BITS + 1;
const MAX_WEIGHT_LOG = 6;
const NO_EXTRA_BITS = memory.data(WEIGHTS);

const weights = memory.data(258);
const weightTable = memory.data(STATES + (8 << MAX_WEIGHT_LOG), 8);

/** Two states take turns, until the stream runs out. Gives the number of weights, or 0 if they are damaged. */
function readCodedWeights(description: usize, end: usize): u32 {
  const start = readCounts(description, end, MAX_WEIGHT_LOG, WEIGHTS);
  if (start === 0) return 0;
  const log = logOfDescription(description);
  buildTable(weightTable, log, WEIGHTS, NO_EXTRA_BITS, 0);
  let place = streamEnd(start, end) - <i32>log * 2;
  if (place < 0) return 0;
  let state = topBits(wordAt(start, place + log * 2), log);
  let other = topBits(wordAt(start, place + log), log);
  for (let count: u32 = 0; count < 255; count++) {
    const entry = weightTable + STATES + state * 8;
    store<u8>(weights + count, load<u32>(entry, VALUE));
    if (place < 0) return count + 1;
    const bits = <u32>load<u8>(entry, STATE_BITS);
    state = other;
    other = load<u16>(entry, NEXT_STATE) + topBits(wordAt(start, place), bits);
    place -= bits;
  }
  return 0;
}

/** The last symbol's weight is whatever makes the total a power of two. */
function buildCodes(table: usize, count: u32): bool {
  let total: u32 = 0;
  for (let symbol: u32 = 0; symbol < count; symbol++) total += (1 << (<u32>load<u8>(weights + symbol))) >> 1;
  const longest = highestBit(total) + 1;
  const rest: u32 = (1 << longest) - total;
  if (total === 0 || longest > MAX_BITS || popcnt(rest) !== 1) return false;
  store<u8>(weights + count, highestBit(rest) + 1);
  for (let weight: u32 = 1, at = table; weight <= longest; weight++) {
    const bits = longest + 1 - weight;
    for (let symbol: u32 = 0; symbol <= count; symbol++) {
      if (load<u8>(weights + symbol) !== weight) continue;
      const stop = at + (2 << (MAX_BITS - bits));
      for (; at < stop; at += 16) v128.store(at, i16x8.splat(<i16>(bits | (symbol << 8))));
      at = stop;
    }
  }
  return true;
}

/** Gives the end of the table's description, or 0 if that is damaged. */
export function readCodes(start: usize, end: usize, table: usize): usize {
  const header = <u32>load<u8>(start);
  const isCoded = header < 128;
  const next = start + 1 + (isCoded ? header : (header - 126) >> 1);
  if (next > end) return 0;
  const count = isCoded ? readCodedWeights(start + 1, next) : header - 127;
  for (let symbol: u32 = 0; !isCoded && symbol < count; symbol++)
    store<u8>(weights + symbol, (load<u8>(start + 1 + (symbol >> 1)) >> (symbol & 1 ? 0 : 4)) & 15);
  return buildCodes(table, count) ? next : 0;
}

/** Gives the symbol's entry, whose low six bits are all that a shift looks at. */
function decodeOne(table: usize, word: u64, to: usize): u32 {
  const entry = <u32>load<u16>(table + <u32>(word >> (64 - MAX_BITS)) * 2);
  store<u8>(to, entry >> 8);
  return entry;
}

/** Five codes fit in a word. Gives the place after them. */
function decodeFive(table: usize, start: usize, place: i32, to: usize): i32 {
  // The lowest bit is never part of a code, and counts how far the word has been shifted.
  let word = inline.always(wordAt(start, place)) | 1;
  word <<= inline.always(decodeOne(table, word, to));
  word <<= inline.always(decodeOne(table, word, to + 1));
  word <<= inline.always(decodeOne(table, word, to + 2));
  word <<= inline.always(decodeOne(table, word, to + 3));
  word <<= inline.always(decodeOne(table, word, to + 4));
  return place - <i32>ctz(word);
}

/** True if the symbols up to `limit` use up exactly the bits down to the byte at `floor`. */
function finishStream(table: usize, start: usize, floor: usize, first: i32, output: usize, limit: usize): bool {
  let place = first;
  for (let to = output; to < limit && place >= 0; to++) place -= decodeOne(table, wordAt(start, place), to) & 63;
  return place === <i32>(floor - start) * 8;
}

export function decodeOneStream(table: usize, start: usize, end: usize, output: usize, size: u32): bool {
  return finishStream(table, start, start, streamEnd(start, end), output, output + size);
}

/** Three lengths (u16), and then four streams that each give a quarter. They are decoded side by side. */
export function decodeFourStreams(table: usize, lengths: usize, end: usize, output: usize, size: u32): bool {
  const start = lengths + 6;
  const second = start + load<u16>(lengths);
  const third = second + load<u16>(lengths, 2);
  const fourth = third + load<u16>(lengths, 4);
  const quarter = (size + 3) >> 2;
  if (fourth >= end || quarter * 3 > size) return false;
  let a = streamEnd(start, second);
  let b = streamEnd(start, third);
  let c = streamEnd(start, fourth);
  let d = streamEnd(start, end);
  let to = output;
  for (const last = output + size - quarter * 3 - 5; to <= last && (a | b | c | d) >= 0; to += 5) {
    a = inline.always(decodeFive(table, start, a, to));
    b = inline.always(decodeFive(table, start, b, to + quarter));
    c = inline.always(decodeFive(table, start, c, to + quarter * 2));
    d = inline.always(decodeFive(table, start, d, to + quarter * 3));
  }
  return (
    finishStream(table, start, start, a, to, output + quarter) &&
    finishStream(table, start, second, b, to + quarter, output + quarter * 2) &&
    finishStream(table, start, third, c, to + quarter * 2, output + quarter * 3) &&
    finishStream(table, start, fourth, d, to + quarter * 3, output + size)
  );
}
