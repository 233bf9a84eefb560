export const LF = 10;
export const CR = 13;

/** What it takes to find where the records of a text file begin and end. All are bytes. */
export interface Framing {
  /** LF where records are whole lines. */
  readonly delimiter: number;
  /** -1 where quotes mean nothing. */
  readonly quote: number;
  /** What line numbers count: LF, or CR in a file that has more of those. */
  readonly lineEnd: number;
  /** Whether records are whole lines that tend to be long, for which the kernel has a quicker scan. */
  readonly longLines?: boolean;
}

/** How far back from a cut a task looks for the start of a record. */
export const GUESS_WINDOW = 64 * 1024;

function afterLastLineEnd(bytes: Buffer, end: number): number {
  let at = end;
  while (at > 0 && bytes[at - 1] !== LF && bytes[at - 1] !== CR) at--;
  return at;
}

/**
 * The offset of the quote that opens the field around `position`, or -1 if that seems to be outside quotes.
 * It goes back to a quote whose neighbours show whether it opens or closes, counting the others on the way.
 */
function openingQuote(bytes: Buffer, position: number, { delimiter, quote }: Framing): number {
  const separates = (byte: number): boolean => byte === delimiter || byte === LF || byte === CR;
  let flipped = false;
  for (let at = position; at > 0; flipped = !flipped) {
    at = bytes.lastIndexOf(quote, at - 1);
    if (at < 1) break;
    const [before, after] = [bytes[at - 1], bytes[at + 1]];
    if (before === quote || after === quote || separates(before) === separates(after)) continue;
    return separates(before) !== flipped ? at : -1;
  }
  return -1;
}

/** Guesses where the record that is open at the end of `bytes` starts. A wrong guess costs time, and no more. */
export function guessRecordStart(bytes: Buffer, framing: Framing): number {
  let start = afterLastLineEnd(bytes, bytes.length);
  while (framing.quote >= 0 && start > 0) {
    const opening = openingQuote(bytes, start, framing);
    if (opening < 0) break;
    start = afterLastLineEnd(bytes, opening);
  }
  return start;
}
