import { isAscii, isUtf8 } from 'node:buffer';
import { readText } from '../codec/text.js';
import { Dictionary } from '../kernel/dictionary.js';
import type { Spans } from '../kernel/heap.js';
import { heap, kernel, Scratch, sliceSpans, spanCount, totalLength } from '../kernel/heap.js';

/** Past this many distinct values, a column is taken to have too few repeats for the cache to pay. */
const MAX_CACHED_STRINGS = 1 << 17;
const MAX_CACHED_BYTES = 4 << 20;
/** So is one whose values are nearly all new, once there are this many. */
const [TRIAL_STRINGS, MAX_NEW_SHARE] = [16_384, 0.9];
/** A slice keeps the whole of its joined text alive. */
const MAX_JOINED_BYTES = 4 << 20;

const [MAX_NAMES, MAX_NAME_LENGTH] = [256, 64];

export function textAt(spans: Spans, row: number): string {
  return readText(heap.bytes, spans[row * 2], spans[row * 2] + spans[row * 2 + 1]);
}

/** V8 keeps one copy of each property name, so comparing such a string with a literal needs only their addresses. */
function asName(text: string): string {
  const holder: Record<string, number> = Object.create(null);
  holder[text] = 0;
  return Object.keys(holder)[0];
}

/** `earlier` counts the column's other strings. Only those of a short list are likely to be compared with literals. */
export function cachedText(spans: Spans, row: number, earlier: number): string {
  const text = textAt(spans, row);
  return earlier < MAX_NAMES && text.length <= MAX_NAME_LENGTH ? asName(text) : text;
}

/** Each row's place among some strings, unless its span is null. The codes last until the cache is next used. */
export interface CodedText {
  readonly strings: readonly string[];
  readonly codes: Int32Array;
}

/** Makes each distinct value of a column into a string once. */
export class StringCache {
  private readonly dictionary = new Dictionary();
  private readonly strings: string[] = [];
  private readonly joined = new Scratch();
  private readonly ends = new Scratch();
  private rows = 0;

  /** Values that are known to be `distinct` are not kept. */
  constructor(private readonly distinct = false) {}

  decode(spans: Spans): (string | null)[] {
    const coded = this.code(spans);
    if (!coded) return this.decodeEach(spans);
    const { strings, codes } = coded;
    const values = new Array<string | null>(codes.length);
    for (let row = 0; row < values.length; row++) values[row] = spans[row * 2] === 0 ? null : strings[codes[row]];
    return values;
  }

  /** Undefined if the column has too few repeats. */
  code(spans: Spans): CodedText | undefined {
    if (!this.pays()) return undefined;
    const { strings, dictionary } = this;
    const codes = dictionary.intern(spans);
    const added = sliceSpans(dictionary.keys(), strings.length, dictionary.size);
    if (spanCount(added) > MAX_NAMES) for (const text of this.decodeEach(added)) strings.push(text as string);
    else for (let at = 0; at < spanCount(added); at++) strings.push(cachedText(added, at, strings.length));
    this.rows += codes.length;
    return { strings, codes };
  }

  private pays(): boolean {
    const { length } = this.strings;
    if (this.distinct || length > MAX_CACHED_STRINGS || this.dictionary.bytes > MAX_CACHED_BYTES) return false;
    return length < TRIAL_STRINGS || length < this.rows * MAX_NEW_SHARE;
  }

  private decodeEach(spans: Spans): (string | null)[] {
    const values = new Array<string | null>(spanCount(spans));
    const ends = this.ends.i32(values.length);
    const text = this.join(spans, ends);
    for (let row = 0, start = 0; row < values.length; start = ends[row++])
      values[row] =
        spans[row * 2] === 0 ? null : text === undefined ? textAt(spans, row) : text.slice(start, ends[row]);
    return values;
  }

  /** All the values as one string, with the end of each in `ends`. Undefined if they are long, or not UTF-8. */
  private join(spans: Spans, ends: Int32Array): string | undefined {
    const length = totalLength(spans);
    if (length > MAX_JOINED_BYTES) return undefined;
    const start = this.joined.reserve(length);
    kernel.joinTexts(spans.byteOffset, ends.length, start, ends.byteOffset);
    const bytes = heap.bytes.subarray(start, start + length);
    if (isAscii(bytes)) return bytes.toString('latin1');
    // Halves of a character at the end of one value and the start of the next would pass as a whole.
    if (!isUtf8(bytes) || ends.some((end) => end < length && bytes[end] >> 6 === 2)) return undefined;
    kernel.countCodeUnits(start, ends.length, ends.byteOffset);
    return bytes.toString();
  }
}
