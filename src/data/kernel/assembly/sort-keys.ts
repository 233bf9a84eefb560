import { COLUMN_BYTES, COLUMN_NUMBERS, COLUMN_TEXT, RANK_NULL, RANK_NUMBER, RANK_TEXT } from '../layout';
import { copy, setSpan } from './bytes';

/** Big-endian, with the sign bit flipped and negative numbers inverted. */
function writeNumber(at: usize, value: f64): usize {
  const bits = value === 0 ? 0 : reinterpret<i64>(value);
  store<u8>(at, RANK_NUMBER);
  store<u64>(at, inline.always(bswap<u64>(bits ^ ((bits >> 63) | i64.MIN_VALUE))), 1);
  return at + 9;
}

/**
 * Bytes move up by one, which frees 0 to end the text. The lead bytes of U+E000 to U+FFFF move above those of
 * surrogate pairs, which turns the order of UTF-8 into the order of UTF-16.
 */
function writeText(at: usize, start: usize, length: u32): usize {
  store<u8>(at, RANK_TEXT);
  for (let done: u32 = 0; done < length; done += 16) {
    const bytes = v128.load(start + done);
    const aboveSurrogates = i8x16.eq(v128.or(bytes, i8x16.splat(1)), i8x16.splat(<i8>0xef));
    const raise = v128.or(v128.and(aboveSurrogates, i8x16.splat(8)), i8x16.splat(1));
    v128.store(at + 1 + done, i8x16.add(bytes, raise));
  }
  store<u8>(at + 1 + length, 0);
  return at + length + 2;
}

function writeColumn(at: usize, column: usize, row: u32): usize {
  const kind = load<u32>(column);
  const item = load<u32>(column, 4) + row * 8;
  if (kind === COLUMN_NUMBERS ? Number.isNaN(load<f64>(item)) : load<u32>(item) === 0) {
    store<u8>(at, RANK_NULL);
    return at + 1;
  }
  let end: usize;
  if (kind === COLUMN_NUMBERS) end = inline.always(writeNumber(at, load<f64>(item)));
  else if (kind === COLUMN_TEXT) end = inline.always(writeText(at, load<u32>(item), load<u32>(item, 4)));
  else end = copy(at, load<u32>(item), load<u32>(item, 4));
  if (load<u32>(column, 8)) {
    for (let byte = at; byte < end; byte += 16) v128.store(byte, v128.not(v128.load(byte)));
  }
  return end;
}

/** Writes each row's sort key at `to`, and its span in `spans`. The first `groupColumns` make the prefix. */
export function packSortKeys(
  columns: usize,
  columnCount: u32,
  groupColumns: u32,
  count: u32,
  to: usize,
  spans: usize,
): void {
  let at = to;
  for (let row: u32 = 0; row < count; row++) {
    const start = at;
    let prefixEnd = at;
    for (let column: u32 = 0; column < columnCount; column++) {
      at = inline.always(writeColumn(at, columns + column * COLUMN_BYTES, row));
      if (column < groupColumns) prefixEnd = at;
    }
    store<u32>(at, <u32>(prefixEnd - start));
    at += 4;
    inline.always(setSpan(spans, row, start, at - start));
  }
}
