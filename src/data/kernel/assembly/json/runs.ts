// Lines mostly differ in their values alone. A run that has been parsed is therefore remembered, with the parser's state
// before and after it, and comparing its bytes then checks keys and punctuation at once. What is remembered stays true,
// so a run that is overwritten or wrongly guessed costs only time.
import { JSON_FIRST_RUN, JSON_LAST_RUN, JSON_MEMORY_BYTES, JSON_RUN_INDEX, JSON_RUNS } from '../../layout';
import { copy, equal, hash } from '../bytes';
import { LINE_END, parsedCell, parsedForGood, parsedState, parseRun } from './grammar';
import { COLON } from './tokens';

/** The fields of a run. It names the two that last followed it, as offsets from the first, which has no bytes. */
const RUN_FROM = 0;
export const RUN_TO = 8;
const RUN_NEXT = 16;
const RUN_OTHER = 20;
export const RUN_LENGTH = 24;
export const RUN_CELL = 28;
const RUN_TEXT = 32;
const RUN_BYTES = 128;

const MAX_TEXT: u32 = RUN_BYTES - RUN_TEXT;
const RUN_COUNT: u32 = (JSON_MEMORY_BYTES - JSON_RUNS) / RUN_BYTES;
const INDEX_MASK: u32 = (JSON_FIRST_RUN - JSON_RUN_INDEX) / 4 - 1;

function fits(run: usize, state: u64, at: usize): bool {
  const isEqual = inline.always(equal(run + RUN_TEXT, at, load<u32>(run, RUN_LENGTH)));
  return (<u32>isEqual & <u32>(load<u64>(run, RUN_FROM) === state)) !== 0;
}

function colonsAndEnds(at: usize): u32 {
  const bytes = v128.load(at);
  return i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(<i8>COLON)), i8x16.lt_u(bytes, i8x16.splat(14))));
}

function indexSlot(memory: usize, state: u64, at: usize, length: u32): usize {
  const place = inline.always(hash(at, length)) + <u32>((state * 0x9e3779b9_7f4a7c15) >> 40);
  return memory + JSON_RUN_INDEX + (place & INDEX_MASK) * 4;
}

/** Stores what `parseRun` found, in place of the oldest run. */
function remember(memory: usize, state: u64, at: usize, length: u32): usize {
  const number = (load<u32>(memory, JSON_LAST_RUN) + 1) % RUN_COUNT;
  store<u32>(memory, number, JSON_LAST_RUN);
  const run = memory + JSON_RUNS + number * RUN_BYTES;
  // No run starts at a line's end, so one that says so is used just this once.
  store<u64>(run, parsedForGood && length <= MAX_TEXT ? state : LINE_END, RUN_FROM);
  store<u64>(run, parsedState, RUN_TO);
  store<u64>(run, 0, RUN_NEXT);
  store<u32>(run, length, RUN_LENGTH);
  store<i32>(run, parsedCell, RUN_CELL);
  copy(run + RUN_TEXT, at, min(length, MAX_TEXT));
  return run;
}

/** Looks a run up by its first key, which shows before it is parsed. Failing that, it parses the run. */
function findRun(memory: usize, state: u64, at: usize): usize {
  const first = memory + JSON_FIRST_RUN;
  const keyLength = ctz(inline.always(colonsAndEnds(at)) | (inline.always(colonsAndEnds(at + 16)) << 16));
  let slot = inline.always(indexSlot(memory, state, at, keyLength));
  const known = first + load<u32>(slot);
  if (inline.always(fits(known, state, at))) return known;
  const end = parseRun(memory, state, at);
  if (end === 0) return 0;
  const length = <u32>(end - at);
  // A run with no key, or with the same first key as another, goes by more of its bytes.
  if (length < keyLength || load<u64>(known, RUN_FROM) === state) slot = indexSlot(memory, state, at, length);
  if (!fits(first + load<u32>(slot), state, at)) store<u32>(slot, <u32>(remember(memory, state, at, length) - first));
  return first + load<u32>(slot);
}

function unexpectedRun(memory: usize, previous: usize, state: u64, at: usize): usize {
  const first = memory + JSON_FIRST_RUN;
  const other = first + load<u32>(previous, RUN_OTHER);
  if (inline.always(fits(other, state, at))) return other;
  const run = inline.always(findRun(memory, state, at));
  if (run === 0) return 0;
  store<u32>(previous, load<u32>(previous, RUN_NEXT), RUN_OTHER);
  store<u32>(previous, <u32>(run - first), RUN_NEXT);
  return run;
}

/** The run at `at`, or 0 where `parseRun` gives that. */
export function nextRun(memory: usize, previous: usize, state: u64, at: usize): usize {
  const likely = memory + JSON_FIRST_RUN + load<u32>(previous, RUN_NEXT);
  return inline.always(fits(likely, state, at)) ? likely : unexpectedRun(memory, previous, state, at);
}
