// Parses a run: the punctuation, spaces and keys from one value of a line to the next.
//
// The parser's whole state is one number, [stack][key, 14 bits][what is expected, 2 bits]. The stack is a 1, and then a
// bit for each open container, which is set for an array. The key is the last one that a declared path goes through.
import { KEY_CELL, KEY_DEPTH, KEY_IS_PARENT, KEY_NEW, KEY_PARENT, KEY_UNSURE, KEY_UNWANTED } from '../../layout';
import { CR, LF } from '../bytes';
import { findKey, keyAt } from './keys';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipSpaces,
  skipString,
  startsNumber,
  startsWord,
} from './tokens';

const EXPECT_SEPARATOR: u32 = 0;
const EXPECT_VALUE: u32 = 1;
const EXPECT_VALUE_OR_CLOSE: u32 = 2;
const EMPTY_STACK: u64 = 1;
const FULL_STACK: u64 = 0x8000_00000000;

export const LINE_START: u64 = (EMPTY_STACK << 16) | EXPECT_VALUE;
export const LINE_END: u64 = 0;

/** What `parseRun` found: the state after the run, and the cell of the value that follows it. */
export let parsedState: u64 = 0;
export let parsedCell: i32 = 0;
/** False if the run has a key whose meaning is not known yet. */
export let parsedForGood = false;

export function afterValue(state: u64): u64 {
  return state & ~(<u64>3);
}

function stopAt(end: usize, stack: u64, parent: u32, expected: u32, cell: i32): usize {
  parsedState = (stack << 16) | <u64>((parent << 2) | expected);
  parsedCell = cell;
  return end;
}

function depthOf(memory: usize, key: u32): u32 {
  return load<u32>(inline.always(keyAt(memory, key)), KEY_DEPTH);
}

/**
 * Goes on to a string, number or word, to any value that has a cell, or past the line's end. Returns that address, or
 * 0 if the line is malformed or is one for JavaScript.
 */
export function parseRun(memory: usize, state: u64, start: usize): usize {
  let stack = state >> 16;
  let parent = (<u32>state & 0xffff) >> 2;
  let expected = <u32>state & 3;
  let at = start;
  parsedForGood = true;
  while (true) {
    at = inline.always(skipSpaces(at));
    const byte = <u32>load<u8>(at++);
    if (stack === EMPTY_STACK) {
      if (expected === EXPECT_SEPARATOR)
        return byte === <u32>LF || byte === <u32>CR ? stopAt(at, 0, 0, 0, KEY_UNWANTED) : 0;
      if (byte !== OPEN_OBJECT) return 0;
    }
    if (expected !== EXPECT_VALUE && byte === (stack & 1 ? CLOSE_ARRAY : CLOSE_OBJECT)) {
      stack >>= 1;
      expected = EXPECT_SEPARATOR;
      continue;
    }
    if (expected === EXPECT_SEPARATOR) {
      if (byte !== COMMA) return 0;
      expected = EXPECT_VALUE;
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (stack >= FULL_STACK) return 0;
      stack = (stack << 1) | <u64>(byte === OPEN_ARRAY);
      expected = EXPECT_VALUE_OR_CLOSE;
    } else {
      const isScalar = byte === QUOTE || inline.always(startsNumber(byte)) || inline.always(startsWord(byte));
      return isScalar ? stopAt(at - 1, stack, parent, expected, KEY_UNWANTED) : 0;
    }
    if (stack & 1) continue;

    const keyStart = inline.always(skipSpaces(at));
    if (expected === EXPECT_VALUE_OR_CLOSE && <u32>load<u8>(keyStart) === CLOSE_OBJECT) continue;
    const keyEnd = <u32>load<u8>(keyStart) === QUOTE ? inline.always(skipString(keyStart)) : 0;
    if (keyEnd === 0) return 0;
    at = inline.always(skipSpaces(keyEnd));
    if (<u32>load<u8>(at++) !== COLON) return 0;
    expected = EXPECT_VALUE;

    const depth: u32 = 63 - <u32>clz(stack);
    while (depthOf(memory, parent) >= depth) parent = load<u32>(keyAt(memory, parent), KEY_PARENT);
    if (depthOf(memory, parent) + 1 < depth) continue;
    const key = findKey(memory, parent, keyStart, <u32>(keyEnd - keyStart));
    const cell = load<i32>(keyAt(memory, key), KEY_CELL);
    if (key === 0 || cell === KEY_UNSURE) return 0;
    if (cell === KEY_NEW) parsedForGood = false;
    if (load<u32>(keyAt(memory, key), KEY_IS_PARENT)) parent = key;
    if (cell >= 0) return stopAt(skipSpaces(at), stack, parent, expected, cell);
  }
}
