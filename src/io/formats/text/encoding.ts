// The kernel reads UTF-8. Other encodings are turned into it on the way, and whatever is invalid in them becomes
// the byte 0xFF, which is invalid in UTF-8 too: the row that holds it is then reported like any other bad row.
import { isAscii, isUtf8 } from 'node:buffer';
import { MillraceError } from '../../../support/errors.js';
import { quoted } from '../../../support/wording.js';
import type { InputRequest } from '../../input/request.js';

const INVALID = Buffer.of(0xff);

/** What Windows-1252 has at 0x80 to 0x9F. Node's own decoder gives Latin-1 there in some versions. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** The standard name for an encoding's label. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(
      label
        .replace(/^utf-?16-?(le|be)?$/i, 'utf-16$1')
        .replace(/^latin-1$/i, 'latin1')
        .replace(/^utf-8-sig$/i, 'utf-8'),
    ).encoding;
  } catch {
    throw new MillraceError(
      'usage',
      `${quoted(label)} is not an encoding. Try utf-8, utf-16le, windows-1252 or shift_jis.`,
    );
  }
}

function markedEncoding(head: Buffer): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  return head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? 'utf-8' : undefined;
}

/** Text that is mostly ASCII has, in UTF-16, zeros in every other byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(head.length, 1024);
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at & 1]++;
  if (Math.max(...zeros) < length / 8 || Math.min(...zeros) > length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function guessLegacy(name: string, head: Buffer, request: InputRequest): string {
  const text = head.toString('latin1');
  const runs = [...text.matchAll(/[\x80-\xff]+/g)].filter(
    (run) => run.index + run[0].length < text.length || run[0].length === 1,
  );
  // Any sound UTF-8 means that the rest is damage, which the rows that hold it will report.
  if (runs.length === 0 || runs.some(([run]) => isUtf8(Buffer.from(run, 'latin1')))) return 'utf-8';
  const where = `${name}, line ${text.slice(0, runs[0].index).split(/\r*\n|\r/).length}`;
  // Western languages have few accents in a row. Other scripts have whole words of such bytes.
  if (runs.some(([run]) => run.length > 3 || /[\x81\x8d\x8f\x90\x9d]/.test(run))) {
    throw new MillraceError(
      'data',
      `${where}: the text is neither UTF-8 nor Windows-1252. Name its encoding with --encoding, such as windows-1251 or shift_jis.`,
    );
  }
  request.warn(
    `${where}: the text is not UTF-8, so the file is read as Windows-1252. If it has another encoding, pass --encoding.`,
    'encoding',
  );
  return 'windows-1252';
}

export function detectEncoding(name: string, head: Buffer, request: InputRequest): string {
  const marked = markedEncoding(head);
  const chosen = request.options.encoding && encodingNamed(request.options.encoding);
  if (chosen) return chosen === 'utf-16le' && marked === 'utf-16be' ? marked : chosen;
  const zeros = head.subarray(0, 1024).includes(0);
  if (
    zeros &&
    (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(head.toString('latin1', 0, 4)) ||
      (!marked && !unmarkedUtf16(head) && !isUtf8(head.subarray(0, 512))))
  ) {
    throw new MillraceError(
      'data',
      `${name} is not text in UTF-8 or UTF-16, nor a format that Millrace reads. Save it as CSV in UTF-8.`,
    );
  }
  const known = marked ?? (zeros ? unmarkedUtf16(head) : undefined);
  return known ?? (isAscii(head) || isUtf8(head) ? 'utf-8' : guessLegacy(name, head, request));
}

function toUtf8(text: string, invalid: RegExp | string): Buffer {
  const parts = text.split(invalid);
  return parts.length === 1
    ? Buffer.from(text)
    : Buffer.concat(parts.flatMap((part) => [INVALID, Buffer.from(part)]).slice(1));
}

async function* fromUtf16(chunks: AsyncIterable<Buffer>, bigEndian: boolean): AsyncGenerator<Buffer> {
  let carried = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([carried, chunk]);
    let end = bytes.length & ~1;
    // The first half of a surrogate pair waits for the second.
    if (end > 0 && (bytes[bigEndian ? end - 2 : end - 1] & 0xfc) === 0xd8) end -= 2;
    carried = bytes.subarray(end);
    const text = (bigEndian ? bytes.subarray(0, end).swap16() : bytes).toString('utf16le', 0, end);
    yield text.isWellFormed() ? Buffer.from(text) : toUtf8(text, /\p{Surrogate}/u);
  }
  if (carried.length > 0) yield INVALID;
}

export async function* transcode(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  if (encoding.startsWith('utf-16')) return yield* fromUtf16(chunks, encoding === 'utf-16be');
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) {
    const text =
      encoding === 'windows-1252'
        ? chunk.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80])
        : decoder.decode(chunk, { stream: true });
    yield toUtf8(text, '\ufffd');
  }
  yield toUtf8(decoder.decode(), '\ufffd');
}
