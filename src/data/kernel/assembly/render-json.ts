// Writes results as JSON Lines. Text is escaped exactly as `JSON.stringify` does it.
import { COLUMN_BYTES, COLUMN_ENCODED } from '../layout';
import { copy, firstBytes, LF, spanLength, spanStart } from './bytes';

const QUOTE: u8 = 34;
const BACKSLASH: u8 = 92;
const CLOSING_BRACE: u8 = 125;
/** How the three bytes of a surrogate start, though some Korean letters start so too. */
const SURROGATE_LEAD: u8 = 0xed;
const NULL_TEXT: u32 = 0x6c6c756e;
const HEX_DIGITS = memory.data<u8>([48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102]);
/** The letters of the characters 8 to 13: b, t, n, none, f and r. */
const SHORT_ESCAPES = memory.data<u8>([98, 116, 110, 0, 102, 114]);

/** One bit for each of the first `length` of 16 bytes that may need escaping. */
function specialsAt(at: usize, length: u32): u32 {
  const bytes = v128.load(at);
  const marks = v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
  const rare = v128.or(i8x16.lt_u(bytes, i8x16.splat(32)), i8x16.eq(bytes, i8x16.splat(SURROGATE_LEAD)));
  return i8x16.bitmask(v128.and(v128.or(marks, rare), inline.always(firstBytes(min(length, 16)))));
}

/** How many bytes of these texts may need escaping. Each of those grows by at most five. */
export function countJsonEscapes(spans: usize, count: u32): u32 {
  let found: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const end = spanStart(spans, row) + spanLength(spans, row);
    for (let at = spanStart(spans, row); at < end; at += 16)
      found += popcnt(inline.always(specialsAt(at, <u32>(end - at))));
  }
  return found;
}

function writeCodeUnit(at: usize, unit: u32): usize {
  store<u16>(at, 0x755c);
  for (let digit: u32 = 0; digit < 4; digit++)
    store<u8>(at + digit, load<u8>(HEX_DIGITS + ((unit >> (12 - digit * 4)) & 15)), 2);
  return at + 6;
}

function writeEscape(at: usize, byte: u32): usize {
  const letter = byte >= 32 ? byte : byte - 8 < 6 ? <u32>load<u8>(SHORT_ESCAPES + byte - 8) : 0;
  if (letter === 0) return writeCodeUnit(at, byte);
  store<u16>(at, BACKSLASH | (letter << 8));
  return at + 2;
}

function writeEscaped(to: usize, start: usize, end: usize): usize {
  let at = to;
  for (let from = start; from < end; ) {
    const specials = inline.always(specialsAt(from, <u32>(end - from)));
    const plain = min(min(ctz(specials), 16), <u32>(end - from));
    v128.store(at, v128.load(from));
    at += plain;
    from += plain;
    if (specials === 0) continue;
    const byte = load<u8>(from++);
    if (byte !== SURROGATE_LEAD) {
      at = writeEscape(at, byte);
    } else if (load<u8>(from) < 0xa0) {
      store<u8>(at++, byte);
    } else {
      at = writeCodeUnit(at, 0xd000 | ((<u32>load<u8>(from) & 63) << 6) | (<u32>load<u8>(from, 1) & 63));
      from += 2;
    }
  }
  return at;
}

/**
 * Joins columns into lines at `to`, each cell after its span of `prefixes`. Text gets quotes, and is escaped if its
 * column's flag is set. Returns the end.
 */
export function joinJson(columns: usize, columnCount: u32, count: u32, prefixes: usize, to: usize): usize {
  let at = to;
  for (let row: u32 = 0; row < count; row++) {
    for (let index: u32 = 0; index < columnCount; index++) {
      const column = columns + index * COLUMN_BYTES;
      const start = spanStart(load<u32>(column, 4), row);
      const length = spanLength(load<u32>(column, 4), row);
      at = inline.always(copy(at, spanStart(prefixes, index), spanLength(prefixes, index)));
      if (start === 0) {
        store<u32>(at, NULL_TEXT);
        at += 4;
      } else if (load<u32>(column) === COLUMN_ENCODED) {
        at = inline.always(copy(at, start, length));
      } else {
        store<u8>(at++, QUOTE);
        at = load<u32>(column, 8) ? writeEscaped(at, start, start + length) : inline.always(copy(at, start, length));
        store<u8>(at++, QUOTE);
      }
    }
    store<u8>(at++, CLOSING_BRACE);
    store<u8>(at++, LF);
  }
  return at;
}
