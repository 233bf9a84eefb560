// Finds the fields and records of CSV text, 64 bytes at a time, with one bit per byte.
//
// `separators` receives the address of the byte before the text, then of every delimiter, CR and LF outside
// quotes, so a field lies between two neighbouring entries. Any CR or LF ends a record. CRLF thus leaves a
// blank record, which is dropped like any blank line, and every style of line end takes the same path.
import { RESULT_CURSOR, RESULT_ODD_RECORDS, RESULT_STRAY_QUOTES } from '../layout';
import { CR, equal, LF, matches, setResult } from './bytes';

/** Each bit becomes the parity of the bits up to it: set from an opening quote until its closing one. */
function prefixParity(quotes: u64): u64 {
  let bits = quotes ^ (quotes << 1);
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Writes the addresses of the lowest four bits, whether or not there are so many, and returns the other bits. */
function writeFour(at: usize, block: usize, found: u64): u64 {
  const second = found & (found - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<u32>(at, <u32>block + <u32>ctz(found));
  store<u32>(at, <u32>block + <u32>ctz(second), 4);
  store<u32>(at, <u32>block + <u32>ctz(third), 8);
  store<u32>(at, <u32>block + <u32>ctz(fourth), 12);
  return fourth & (fourth - 1);
}

/** Writes twelve addresses at a time, whatever is left, since a mispredicted branch costs more than they do. */
function appendAddresses(list: usize, block: usize, found: u64): usize {
  let bits = inline.always(writeFour(list, block, found));
  bits = inline.always(writeFour(list + 16, block, bits));
  bits = inline.always(writeFour(list + 32, block, bits));
  if (bits) {
    for (let at = list + 48; bits; at += 48) {
      bits = inline.always(writeFour(at, block, bits));
      bits = inline.always(writeFour(at + 16, block, bits));
      bits = inline.always(writeFour(at + 32, block, bits));
    }
  }
  return list + <usize>popcnt(found) * 4;
}

function hasEither(block: usize, first: v128, second: v128): bool {
  const a = v128.or(i8x16.eq(v128.load(block), first), i8x16.eq(v128.load(block), second));
  const b = v128.or(i8x16.eq(v128.load(block, 16), first), i8x16.eq(v128.load(block, 16), second));
  const c = v128.or(i8x16.eq(v128.load(block, 32), first), i8x16.eq(v128.load(block, 32), second));
  const d = v128.or(i8x16.eq(v128.load(block, 48), first), i8x16.eq(v128.load(block, 48), second));
  return v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)));
}

/**
 * Returns the number of complete records. `recordEnds` receives, for each, the address of its last entry in
 * `separators`. `strayQuotes` receives the address of any text that directly follows a closing quote.
 * The cursor result is the last separator's address. A negative `quote` turns quoting off.
 */
export function scan(
  start: usize,
  end: usize,
  delimiter: u8,
  quote: i32,
  separators: usize,
  recordEnds: usize,
  strayQuotes: usize,
): u32 {
  const delimiterBytes = i8x16.splat(delimiter);
  const quoteBytes = i8x16.splat(quote < 0 ? CR : <u8>quote);
  const lineFeeds = i8x16.splat(LF);
  const returns = i8x16.splat(CR);
  store<u32>(separators, <u32>start - 1);
  let nextSeparator = separators + 4;
  let nextRecord = recordEnds;
  let nextStray = strayQuotes;
  // What the last byte of the previous block was: all ones inside quotes, and 1 for the other two.
  let inQuotes: u64 = 0;
  let afterClosing: u64 = 0;
  let afterSeparator: u64 = 1;

  for (let block = start; block < end; block += 64) {
    const valid: u64 = end - block < 64 ? ((<u64>1) << (end - block)) - 1 : <u64>-1;
    let lineEnds = inline.always(matches(block, lineFeeds));
    let quotes: u64 = 0;
    if (inline.always(hasEither(block, returns, quoteBytes))) {
      lineEnds |= inline.always(matches(block, returns));
      if (quote >= 0) quotes = inline.always(matches(block, quoteBytes)) & valid;
    }
    let found = (inline.always(matches(block, delimiterBytes)) | lineEnds) & valid;

    if (quotes | inQuotes | afterClosing) {
      let quoted: u64;
      let bare: u64;
      // A quote opens only at a field's start, or as the second of a doubled pair. Others are plain text.
      do {
        quoted = inline.always(prefixParity(quotes)) ^ inQuotes;
        const mayOpen = (((found | quotes) & ~quoted) << 1) | afterSeparator | afterClosing;
        bare = quotes & quoted & ~mayOpen;
        quotes ^= bare & (0 - bare);
      } while (bare);
      const closing = quotes & ~quoted;
      const stray = ((closing << 1) | afterClosing) & ~(found | quotes) & valid;
      if (stray) nextStray = appendAddresses(nextStray, block, stray);
      found &= ~quoted;
      inQuotes = <u64>(<i64>quoted >> 63);
      afterClosing = closing >> 63;
    }
    afterSeparator = found >> 63;

    for (let ends = lineEnds & found; ends; ends &= ends - 1) {
      store<u32>(nextRecord, <u32>nextSeparator + <u32>popcnt(found & (ends - 1) & ~ends) * 4);
      nextRecord += 4;
    }
    nextSeparator = inline.always(appendAddresses(nextSeparator, block, found));
  }
  setResult(RESULT_CURSOR, load<u32>(nextSeparator - 4));
  setResult(RESULT_STRAY_QUOTES, (nextStray - strayQuotes) / 4);
  return <u32>((nextRecord - recordEnds) / 4);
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
  let rowCount: u32 = 0;
  let oddCount: u32 = 0;
  let first = separators;
  for (let record: u32 = 0; record < records; record++) {
    const last: usize = load<u32>(recordEnds + record * 4);
    const start = load<u32>(first) + 1;
    const length = load<u32>(last) - start;
    if (length > 0) {
      // A header from the middle of joined files can keep its byte-order mark.
      const likeHeader =
        headerLength > 0 &&
        ((load<u32>(start) & 0xffffff) === 0xbfbbef ||
          (load<u8>(start) === load<u8>(header) && inline.always(equal(start, header, headerLength))));
      if (last - first === fields * 4 && length >= fields && !likeHeader) store<u32>(rows + rowCount++ * 4, <u32>first);
      else store<u32>(oddRecords + oddCount++ * 4, record);
    }
    first = last;
  }
  setResult(RESULT_ODD_RECORDS, oddCount);
  return rowCount;
}
