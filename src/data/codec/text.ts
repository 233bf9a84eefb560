// Text is UTF-8, except that half a surrogate pair is encoded like any other code unit (WTF-8). Users' functions
// can make such strings, and replacing the half would merge keys that differ.

export const MAX_BYTES_PER_CODE_UNIT = 3;

const NATIVE_FROM_LENGTH = 48;
const SURROGATE_LEAD = 0xed;

/** Returns the end of what it wrote. */
export function writeText(bytes: Buffer, start: number, text: string): number {
  // A call into Node costs as much as this loop does for some dozens of characters.
  if (text.length >= NATIVE_FROM_LENGTH && text.isWellFormed()) return start + bytes.write(text, start);
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < 0x80) {
      bytes[at++] = unit;
      continue;
    }
    const point = text.codePointAt(index) as number;
    if (point < 0x800) {
      bytes[at++] = 0xc0 | (point >> 6);
    } else {
      if (point < 0x10000) {
        bytes[at++] = 0xe0 | (point >> 12);
      } else {
        bytes[at++] = 0xf0 | (point >> 18);
        bytes[at++] = 0x80 | ((point >> 12) & 63);
        index++;
      }
      bytes[at++] = 0x80 | ((point >> 6) & 63);
    }
    bytes[at++] = 0x80 | (point & 63);
  }
  return at;
}

export function readText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString(undefined, start, end);
  if (!text.includes('\ufffd')) return text;
  let mended = '';
  let from = start;
  for (let at = start; at + 2 < end; at++) {
    if (bytes[at] !== SURROGATE_LEAD || bytes[at + 1] < 0xa0) continue;
    const unit = 0xd000 | ((bytes[at + 1] & 63) << 6) | (bytes[at + 2] & 63);
    mended += bytes.toString(undefined, from, at) + String.fromCharCode(unit);
    from = at + 3;
  }
  return mended + bytes.toString(undefined, from, end);
}
