// Passes over one token of JSON. Each function gives the address after it, or 0 if it is malformed. A line ends in
// CR or LF, which no token holds, so none of them needs to know where that is.
import { leadingDigits, loadDigits, MINUS, PLUS, POINT, ZERO } from '../digits';

export const QUOTE: u32 = 34;
export const COMMA: u32 = 44;
export const COLON: u32 = 58;
export const OPEN_ARRAY: u32 = 91;
export const BACKSLASH: u32 = 92;
export const CLOSE_ARRAY: u32 = 93;
export const OPEN_OBJECT: u32 = 123;
export const CLOSE_OBJECT: u32 = 125;
export const LOWER_E: u32 = 101;
export const LOWER_F: u32 = 102;
export const LOWER_N: u32 = 110;
export const LOWER_T: u32 = 116;
export const LOWER_U: u32 = 117;
const SPACE: u32 = 32;
const TAB: u32 = 9;

/** Four letters each, as little-endian words. */
const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const ALSE: u32 = 0x65736c61;

export function isSpace(byte: u32): bool {
  return byte === SPACE || byte === TAB;
}

export function skipSpaces(start: usize): usize {
  let at = start;
  while (inline.always(isSpace(load<u8>(at)))) at++;
  return at;
}

export function startsNumber(byte: u32): bool {
  return byte - ZERO < 10 || byte === <u32>MINUS;
}

export function startsWord(byte: u32): bool {
  return byte === LOWER_T || byte === LOWER_F || byte === LOWER_N;
}

/** The byte that a backslash and this letter stand for, or 0. */
export function escapedByte(letter: u32): u32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === 47) return letter;
  if (letter === LOWER_N) return 10;
  if (letter === LOWER_T) return 9;
  if (letter === 114) return 13;
  if (letter === LOWER_F) return 12;
  return letter === 98 ? 8 : 0;
}

/** The value of four hexadecimal digits, or a negative number. */
export function codeUnit(start: usize): i32 {
  let unit = 0;
  for (let at = start; at < start + 4; at++) {
    const digit = <u32>load<u8>(at) - ZERO;
    const letter = (<u32>load<u8>(at) | 32) - 97;
    unit = (unit << 4) | select<i32>(digit, select<i32>(letter + 10, -1, letter < 6), digit < 10);
  }
  return unit;
}

/** One bit for each quote, backslash or control character among 16 bytes. */
function stringStops(at: usize): u32 {
  const bytes = v128.load(at);
  // Flipping one bit puts the quote next to the control characters, so one comparison finds them all.
  const flipped = v128.xor(bytes, i8x16.splat(2));
  const low = i8x16.eq(i8x16.min_u(flipped, i8x16.splat(32)), flipped);
  return i8x16.bitmask(v128.or(low, i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH))));
}

function skipRestOfString(start: usize): usize {
  let at = start;
  while (true) {
    const stops = inline.always(stringStops(at)) | (inline.always(stringStops(at + 16)) << 16);
    at += ctz(stops);
    if (stops === 0) continue;
    const byte = <u32>load<u8>(at);
    if (byte === QUOTE) return at + 1;
    if (byte !== BACKSLASH) return 0;
    const letter = <u32>load<u8>(at, 1);
    if (letter === LOWER_U ? inline.always(codeUnit(at + 2)) < 0 : !inline.always(escapedByte(letter))) return 0;
    at += letter === LOWER_U ? 6 : 2;
  }
}

export function skipString(quote: usize): usize {
  const stops = inline.always(stringStops(quote + 1)) | (inline.always(stringStops(quote + 17)) << 16);
  const stop = quote + 1 + ctz(stops);
  return <u32>load<u8>(stop) === QUOTE ? stop + 1 : skipRestOfString(stop);
}

export function skipDigits(start: usize): usize {
  let at = start + inline.always(leadingDigits(inline.always(loadDigits(start))));
  if (at - start === 8) while (<u32>load<u8>(at) - ZERO < 10) at++;
  return at;
}

function skipExponent(start: usize): usize {
  const first = start + <usize>(load<u8>(start) === MINUS || load<u8>(start) === PLUS);
  const end = skipDigits(first);
  return end === first ? 0 : end;
}

export function skipNumber(start: usize): usize {
  const first = start + <usize>(load<u8>(start) === MINUS);
  let at = inline.always(skipDigits(first));
  if (<u32>(at === first) | (<u32>(<u32>load<u8>(first) === ZERO) & <u32>(at - first > 1))) return 0;
  if (load<u8>(at) === POINT) {
    const fraction = at + 1;
    at = inline.always(skipDigits(fraction));
    if (at === fraction) return 0;
  }
  return (<u32>load<u8>(at) | 32) === LOWER_E ? skipExponent(at + 1) : at;
}

/** True and false often take turns at random, so there is no branch. */
export function skipWord(start: usize): usize {
  const isFalse = <u32>(<u32>load<u8>(start) === LOWER_F);
  const word = load<u32>(start + isFalse);
  const isValid = select<u32>(<u32>(word === ALSE), <u32>(word === TRUE) | <u32>(word === NULL), isFalse);
  return select<usize>(start + 4 + isFalse, 0, isValid);
}
