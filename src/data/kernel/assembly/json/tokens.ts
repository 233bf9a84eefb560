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
const LOWER_E: u32 = 101;
const LOWER_F: u32 = 102;
export const LOWER_N: u32 = 110;
const LOWER_T: u32 = 116;
export const LOWER_U: u32 = 117;
const SPACE: u32 = 32;
const TAB: u32 = 9;

/** Four letters each, as little-endian words. */
const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const ALSE: u32 = 0x65736c61;

/** The letters `"\/bfnrt`, and what each stands for after a backslash. */
const ESCAPE_LETTERS = memory.data<u8>([34, 92, 47, 98, 102, 110, 114, 116]);
const ESCAPED_BYTES = memory.data<u8>([34, 92, 47, 8, 12, 10, 13, 9, 0]);

function isSpace(byte: u32): bool {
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
  const found = i8x16.bitmask(i8x16.eq(v128.load64_splat(ESCAPE_LETTERS), i8x16.splat(<i8>letter)));
  return load<u8>(ESCAPED_BYTES + ctz(found | 256));
}

/** One bit for each quote, backslash or control character among 16 bytes. */
function stringStops(at: usize): u32 {
  const bytes = v128.load(at);
  // Flipping one bit puts the quote next to the control characters, so one comparison finds them all.
  const flipped = v128.xor(bytes, i8x16.splat(2));
  const low = i8x16.eq(i8x16.min_u(flipped, i8x16.splat(32)), flipped);
  return i8x16.bitmask(v128.or(low, i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH))));
}

function areHexDigits(at: usize): bool {
  const bytes = v128.load32_splat(at);
  const digits = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(<i8>ZERO)), i8x16.splat(10));
  const letters = i8x16.lt_u(i8x16.sub(v128.or(bytes, i8x16.splat(32)), i8x16.splat(97)), i8x16.splat(6));
  return i8x16.all_true(v128.or(digits, letters));
}

function skipRestOfString(start: usize): usize {
  let block = start;
  while (true) {
    let next = block + 32;
    let stops = inline.always(stringStops(block)) | (inline.always(stringStops(block + 16)) << 16);
    while (stops) {
      const at = block + ctz(stops);
      const byte = <u32>load<u8>(at);
      if (byte === QUOTE) return at + 1;
      if (byte !== BACKSLASH) return 0;
      const letter = <u32>load<u8>(at, 1);
      if (letter === LOWER_U ? !inline.always(areHexDigits(at + 2)) : !inline.always(escapedByte(letter))) return 0;
      // The letter may itself be a quote or a backslash.
      stops &= ~(3 << ctz(stops));
      next = max(next, at + 2);
    }
    block = next;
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
