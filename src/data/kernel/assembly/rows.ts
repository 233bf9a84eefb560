import { RESULT_ODD_RECORDS } from '../layout';
import { equal, setResult } from './bytes';

const BYTE_ORDER_MARK = 0xbfbbef;

/**
 * Lists records as rows for as long as they plainly are, and returns how many it took. `first` is the first entry of
 * the record whose end is at `from`. A record stops it if its first eight bytes, under `headMask`, are `headerHead`.
 */
function takeRows(first: usize, from: usize, to: usize, fields: u32, headerHead: u64, headMask: u64, rows: usize): u32 {
  const width = fields * 4;
  let entry = <u32>first;
  let before = load<u32>(entry);
  let next = rows;
  for (let at = from; at < to; at += 4) {
    const head = load<u64>(before, 1);
    if (load<u32>(at) !== entry + width) break;
    const end = load<u32>(entry + width);
    if (end - before <= fields) break;
    if ((head & headMask) === headerHead) break;
    if ((<u32>head & 0xffffff) === BYTE_ORDER_MARK) break;
    store<u32>(next, entry);
    next += 4;
    entry += width;
    before = end;
  }
  return <u32>((next - rows) / 4);
}

/** A header from the middle of joined files can keep its byte-order mark. */
function startsLikeHeader(start: usize, header: usize, headerLength: u32): bool {
  return headerLength > 0 && ((load<u32>(start) & 0xffffff) === BYTE_ORDER_MARK || equal(start, header, headerLength));
}

/**
 * Sorts records into rows and odd ones, and drops blank lines. Returns the number of rows.
 *
 * `rows` receives the address of each row's first entry in `separators`. `oddRecords` receives the index of
 * each record with another number of fields, with nothing but delimiters, or starting like the header.
 */
export function selectRows(
  separators: usize,
  recordEnds: usize,
  records: u32,
  fields: u32,
  header: usize,
  headerLength: u32,
  rows: usize,
  oddRecords: usize,
): u32 {
  const headMask: u64 = headerLength < 8 ? ((<u64>1) << (headerLength * 8)) - 1 : <u64>-1;
  const headerHead = headerLength > 0 ? load<u64>(header) & headMask : 1;
  const listEnd = recordEnds + records * 4;
  let rowCount: u32 = 0;
  let oddCount: u32 = 0;
  let first = separators;
  for (let at = recordEnds; at < listEnd; at += 4) {
    const taken = inline.always(takeRows(first, at, listEnd, fields, headerHead, headMask, rows + rowCount * 4));
    rowCount += taken;
    first += taken * fields * 4;
    at += taken * 4;
    if (at === listEnd) break;
    const last: usize = load<u32>(at);
    const start = load<u32>(first) + 1;
    const length = load<u32>(last) - start;
    if (last - first === fields * 4 && length >= fields && !startsLikeHeader(start, header, headerLength))
      store<u32>(rows + rowCount++ * 4, <u32>first);
    else if (length > 0) store<u32>(oddRecords + oddCount++ * 4, <u32>(at - recordEnds) / 4);
    first = last;
  }
  setResult(RESULT_ODD_RECORDS, oddCount);
  return rowCount;
}
