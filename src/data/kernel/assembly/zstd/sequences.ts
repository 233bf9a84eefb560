// A block's sequences each copy some literals, and then a match from earlier output.
import { copy } from '../bytes';
import { copyMatch } from '../matches';
import { streamEnd, topBits, wordAt } from './bits';
import {
  buildTable,
  counts,
  EXTRA_BITS,
  logOfDescription,
  NEXT_STATE,
  readCounts,
  STATE_BITS,
  STATES,
  VALUE,
} from './fse';

// The tables for the lengths of literals, for offsets and for the lengths of matches, and then the last three offsets.
const TABLE_BYTES = STATES + 512 * 8;
const OFFSETS = TABLE_BYTES;
const MATCHES = TABLE_BYTES * 2;
const RECENT = TABLE_BYTES * 3;

// The extra bits of each symbol, and the predefined tables.
const LITERAL_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const OFFSET_BITS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
]);
const MATCH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const LITERAL_COUNTS = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const OFFSET_COUNTS = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, 0, 0, 0,
]);
const MATCH_COUNTS = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

const PREDEFINED: u32 = 0;
const ONE_SYMBOL: u32 = 1;
const DESCRIBED: u32 = 2;

export function startSequences(tables: usize): void {
  store<i32>(tables, -1);
  store<i32>(tables + OFFSETS, -1);
  store<i32>(tables + MATCHES, -1);
  v128.store(tables + RECENT, i32x4(1, 4, 8, 0));
}

/** Gives the end of what it read, or 0 if that is damaged. */
function readTable(
  at: usize,
  end: usize,
  mode: u32,
  table: usize,
  shape: usize,
  symbols: u32,
  bits: usize,
  least: u32,
): usize {
  const isOffsets = bits === OFFSET_BITS;
  if (at === 0 || at >= end) return 0;
  if (mode === DESCRIBED) {
    const next = readCounts(at, end, isOffsets ? 8 : 9, symbols);
    if (next !== 0) buildTable(table, logOfDescription(at), symbols, bits, least);
    return next;
  }
  if (mode !== PREDEFINED && mode !== ONE_SYMBOL) return load<i32>(table) < 0 ? 0 : at;
  const only = <u32>load<u8>(at);
  if (mode === ONE_SYMBOL && only >= symbols) return 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++)
    store<i16>(counts + symbol * 2, mode === PREDEFINED ? <i32>load<i8>(shape + symbol) : <i32>(symbol === only));
  buildTable(table, mode === ONE_SYMBOL ? 0 : isOffsets ? 5 : 6, symbols, bits, least);
  return at + mode;
}

/** Gives the start of the stream that follows the three tables, or 0. */
export function readTables(start: usize, end: usize, tables: usize): usize {
  const modes = <u32>load<u8>(start);
  if (modes & 3) return 0;
  const offsets = readTable(start + 1, end, modes >> 6, tables, LITERAL_COUNTS, 36, LITERAL_BITS, 0);
  const matches = readTable(offsets, end, (modes >> 4) & 3, tables + OFFSETS, OFFSET_COUNTS, 32, OFFSET_BITS, 1);
  return readTable(matches, end, (modes >> 2) & 3, tables + MATCHES, MATCH_COUNTS, 53, MATCH_BITS, 3);
}

/** Offset values of 1 to 3 name recent offsets, counting from the second if the sequence has no literals. */
function offsetOf(recent: usize, value: u32, literals: u32): u32 {
  const latest = load<u32>(recent);
  const rank = value > 3 ? 4 : value - <u32>(literals !== 0);
  if (rank === 0) return latest;
  const offset = value > 3 ? value - 3 : rank === 3 ? latest - 1 : load<u32>(recent + rank * 4);
  if (rank !== 1) store<u32>(recent, load<u32>(recent, 4), 8);
  store<u32>(recent, latest, 4);
  store<u32>(recent, offset);
  return offset;
}

/**
 * Writes from `first` on, within the frame's `output` and `limit`, and ends with the literals that are left. Gives the
 * end of what it wrote, or 0 if the block is damaged.
 */
export function runSequences(
  start: usize,
  end: usize,
  count: u32,
  tables: usize,
  literalsStart: usize,
  literalsEnd: usize,
  output: usize,
  first: usize,
  limit: usize,
): usize {
  let literals = literalsStart;
  let to = first;
  let place = count > 0 ? streamEnd(start, end) : 0;
  if (place < 0) return 0;
  let word = wordAt(start, place);
  const literalLog = load<u32>(tables);
  const offsetLog = load<u32>(tables + OFFSETS);
  const matchLog = load<u32>(tables + MATCHES);
  let literalState = topBits(word, literalLog);
  let offsetState = topBits(word << literalLog, offsetLog);
  let matchState = topBits(word << (literalLog + offsetLog), matchLog);
  // The last sequence has no next states, so their bits are counted only once another one follows.
  let stateBits = count > 0 ? literalLog + offsetLog + matchLog : 0;
  for (let left = count; left > 0; left--) {
    place -= stateBits;
    if (place < 0) return 0;
    const offsetEntry = tables + offsetState * 8;
    const matchEntry = tables + matchState * 8;
    const literalEntry = tables + literalState * 8;
    const offsetBits = <u32>load<u8>(offsetEntry, OFFSETS + STATES + EXTRA_BITS);
    word = inline.always(wordAt(start, place));
    const offsetValue = load<u32>(offsetEntry, OFFSETS + STATES + VALUE) + inline.always(topBits(word, offsetBits));
    place -= offsetBits;
    word <<= offsetBits;
    let matchLength = load<u32>(matchEntry, MATCHES + STATES + VALUE);
    let literalLength = load<u32>(literalEntry, STATES + VALUE);
    const matchBits = <u32>load<u8>(matchEntry, MATCHES + STATES + EXTRA_BITS);
    const literalBits = <u32>load<u8>(literalEntry, STATES + EXTRA_BITS);
    if ((matchBits | literalBits) !== 0) {
      word = inline.always(wordAt(start, place));
      matchLength += inline.always(topBits(word, matchBits));
      literalLength += inline.always(topBits(word << matchBits, literalBits));
      place -= matchBits + literalBits;
      word = inline.always(wordAt(start, place));
    }
    // The three states' bits are taken at once, and then split from the low end.
    const forOffset = <u32>load<u8>(offsetEntry, OFFSETS + STATES + STATE_BITS);
    const forMatch = <u32>load<u8>(matchEntry, MATCHES + STATES + STATE_BITS);
    stateBits = forOffset + forMatch + load<u8>(literalEntry, STATES + STATE_BITS);
    const bits = inline.always(topBits(word, stateBits));
    offsetState = load<u16>(offsetEntry, OFFSETS + STATES + NEXT_STATE) + (bits & ((1 << forOffset) - 1));
    matchState = load<u16>(matchEntry, MATCHES + STATES + NEXT_STATE) + ((bits >> forOffset) & ((1 << forMatch) - 1));
    literalState = load<u16>(literalEntry, STATES + NEXT_STATE) + (bits >> (forOffset + forMatch));

    const offset = inline.always(offsetOf(tables + RECENT, offsetValue, literalLength));
    if (literals + literalLength > literalsEnd || to + literalLength + matchLength > limit) return 0;
    v128.store(to, v128.load(literals));
    if (literalLength > 16) inline.always(copy(to, literals, literalLength));
    to += literalLength;
    literals += literalLength;
    if (offset - 1 >= <u32>(to - output)) return 0;
    inline.always(copyMatch(to, offset, matchLength));
    to += matchLength;
  }
  if (place !== 0 || literalsEnd - literals > limit - to) return 0;
  return copy(to, literals, <u32>(literalsEnd - literals));
}
