// Checks whole lines of JSON, and finds the values of the declared keys.
//
// A cell is [the address before a value, u32][the address after it, u32], which is how the decoders of CSV find a field.
// It is empty for null, and holds only the first byte of an array or an object.
import { JSON_FIRST_RUN, JSON_KEY_COUNT, RESULT_CURSOR } from '../../layout';
import { setResult } from '../bytes';
import { afterValue, LINE_END, LINE_START } from './grammar';
import { nextRun, RUN_CELL, RUN_LENGTH, RUN_TO } from './runs';
import { LOWER_N, QUOTE, skipNumber, skipSpaces, skipString, skipWord, startsNumber, startsWord } from './tokens';

/** Where the cells of absent keys point. Decoders look a little to either side. */
const NOWHERE = memory.data(64) + 32;

function clearCells(cells: usize, end: usize): void {
  for (let cell = cells; cell < end; cell += 8) store<u64>(cell, ((<u64>NOWHERE) << 32) | <u64>(NOWHERE - 1));
}

/** False for a line that is malformed, repeats a declared key, or is for JavaScript for another reason. */
function indexLine(memory: usize, lineStart: usize, cells: usize): bool {
  let run = memory + JSON_FIRST_RUN;
  let state = LINE_START;
  let at = lineStart;
  while (true) {
    run = inline.always(nextRun(memory, run, state, at));
    if (run === 0) return false;
    state = load<u64>(run, RUN_TO);
    if (state === LINE_END) return true;
    let start = at + load<u32>(run, RUN_LENGTH);
    if (<u32>load<u8>(start) < QUOTE) start = skipSpaces(start);
    const byte = <u32>load<u8>(start);
    if (byte === QUOTE) at = inline.always(skipString(start));
    else if (inline.always(startsNumber(byte))) at = inline.always(skipNumber(start));
    else if (inline.always(startsWord(byte))) at = inline.always(skipWord(start));
    else at = start;
    if (at === 0) return false;
    if (at !== start) state = inline.always(afterValue(state));
    if (load<i32>(run, RUN_CELL) < 0) continue;

    const cell = cells + load<u32>(run, RUN_CELL) * 8;
    if (<usize>load<u32>(cell, 4) !== NOWHERE) return false;
    store<u32>(cell, <u32>select<usize>(at, start, byte === LOWER_N) - 1);
    store<u32>(cell, <u32>max(at, start + 1), 4);
  }
}

/**
 * Makes a row of each line that is not empty, from the record `from` until `to`, and returns the new number of rows.
 * Each gets its `cellCount` cells, their address in `rows`, its record in `records`, and a byte in `unsure`. It stops
 * before a line that brings new keys. The cursor result is the record to go on from.
 */
export function indexJsonLines(
  memory: usize,
  separators: usize,
  from: u32,
  to: u32,
  rowCount: u32,
  cellCount: u32,
  cells: usize,
  rows: usize,
  records: usize,
  unsure: usize,
): u32 {
  const keyCount = load<u32>(memory, JSON_KEY_COUNT);
  let row = rowCount;
  let record = from;
  for (; record < to; record++) {
    const start = load<u32>(separators + record * 4) + 1;
    if (start === load<u32>(separators + record * 4, 4)) continue;
    const rowCells = cells + row * cellCount * 8;
    inline.always(clearCells(rowCells, rowCells + cellCount * 8));
    const isSure = indexLine(memory, start, rowCells);
    if (load<u32>(memory, JSON_KEY_COUNT) !== keyCount) break;
    if (!isSure) clearCells(rowCells, rowCells + cellCount * 8);
    store<u32>(rows + row * 4, <u32>rowCells);
    store<u32>(records + row * 4, record);
    store<u8>(unsure + row++, <u8>!isSure);
  }
  setResult(RESULT_CURSOR, record);
  return row;
}
