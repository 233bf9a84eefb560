// Reads values from lines that `indexJsonLines` has found sound.
import { RESULT_CURSOR } from '../../layout';
import { setResult, setSpan } from '../bytes';
import { contains, fieldEntry } from '../decode';
import { MINUS, ZERO } from '../digits';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  escapedByte,
  LOWER_U,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipDigits,
  skipString,
  startsWord,
} from './tokens';

/** The value of four hexadecimal digits. A letter has bit 6 set, and its low bits are 9 short of its value. */
function codeUnit(at: usize): i32 {
  const word = bswap(load<u32>(at));
  const digits = (word & 0x0f0f0f0f) + ((word >> 6) & 0x01010101) * 9;
  const pairs = (digits | (digits >> 4)) & 0x00ff00ff;
  return (pairs | (pairs >> 8)) & 0xffff;
}

function writeUtf8(to: usize, point: u32): usize {
  const following: u32 = <u32>(point >= 0x80) + <u32>(point >= 0x800) + <u32>(point >= 0x10000);
  store<u8>(to, following === 0 ? point : (0xff80 >> following) | (point >> (6 * following)));
  for (let byte: u32 = 1; byte <= following; byte++)
    store<u8>(to + byte, 0x80 | ((point >> (6 * (following - byte))) & 63));
  return to + following + 1;
}

/** Returns the end of the copy, or 0 for half a surrogate pair, which UTF-8 cannot hold. */
function copyUnescaped(start: usize, end: usize, target: usize): usize {
  let to = target;
  let at = start;
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const backslashes = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    const plain = min<usize>(ctz(backslashes | 0x10000), end - at);
    at += plain;
    to += plain;
    if (plain === 16 || at === end) continue;
    if (<u32>load<u8>(at, 1) !== LOWER_U) {
      store<u8>(to++, inline.always(escapedByte(load<u8>(at, 1))));
      at += 2;
      continue;
    }
    let point = codeUnit(at + 2);
    at += 6;
    if (point >> 11 === 0xd800 >> 11) {
      const low = <u32>load<u16>(at) === (BACKSLASH | (LOWER_U << 8)) ? codeUnit(at + 2) : 0;
      if (point >= 0xdc00 || low >> 10 !== 0xdc00 >> 10) return 0;
      point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
      at += 6;
    }
    to = writeUtf8(to, point);
  }
  return to;
}

/** True, false and whole numbers other than -0 are spelt as JavaScript would spell them. */
function isOwnText(start: usize, end: usize): bool {
  if (startsWord(load<u8>(start))) return true;
  if (load<u8>(start) !== MINUS) return skipDigits(start) === end;
  return <u32>load<u8>(start, 1) !== ZERO && skipDigits(start + 1) === end;
}

/** As `decodeText`. Only a string with escapes is copied, to `unescaped`. */
export function decodeJsonText(
  rows: usize,
  count: u32,
  field: u32,
  nullable: bool,
  spans: usize,
  misses: usize,
  unescaped: usize,
): u32 {
  let missCount: u32 = 0;
  let cursor = unescaped;
  for (let row: u32 = 0; row < count; row++) {
    const entry = inline.always(fieldEntry(rows, row, field));
    let start: usize = load<u32>(entry) + 1;
    let end: usize = load<u32>(entry, 4);
    const isNull = start === end;
    if (isNull) {
      end = 0;
    } else if (<u32>load<u8>(start) !== QUOTE) {
      if (!isOwnText(start, end)) end = 0;
    } else if (inline.always(contains(++start, --end, <u8>BACKSLASH))) {
      end = copyUnescaped(start, end, cursor);
      start = cursor;
      cursor = max(cursor, end);
    }
    if (end === 0) {
      start = 0;
      if (!isNull || !nullable) store<u32>(misses + missCount++ * 4, row);
    }
    inline.always(setSpan(spans, row, start, end - start));
  }
  setResult(RESULT_CURSOR, cursor);
  return missCount;
}

/** The address after the array or object at `start`. */
export function endOfJsonValue(start: usize): usize {
  let at = start;
  let depth = 0;
  do {
    const byte = <u32>load<u8>(at);
    depth += <i32>(byte === OPEN_ARRAY || byte === OPEN_OBJECT) - <i32>(byte === CLOSE_ARRAY || byte === CLOSE_OBJECT);
    at = byte === QUOTE ? inline.always(skipString(at)) : at + 1;
  } while (depth > 0);
  return at;
}
