import { readText } from '../codec/text.js';
import { Dictionary } from '../kernel/dictionary.js';
import { heap, kernel, type Scratch, type Spans, sliceSpans, spanCount } from '../kernel/heap.js';

/**
 * One column of a batch: numbers with NaN for null, text that is still bytes, or any values with null.
 * The first two are on the heap. A vector is valid only until its producer makes the next one.
 */
export type Vector = Float64Array | TextVector | unknown[];

/** Past this many distinct values, a column is taken to have too few repeats for the cache to pay. */
const MAX_CACHED_STRINGS = 1 << 17;
const MAX_CACHED_BYTES = 4 << 20;

/** Makes each distinct value of a column into a string once. */
export class StringCache {
  private readonly dictionary = new Dictionary();
  private readonly strings: string[] = [];

  /** Values that are known to be `distinct` are not kept. */
  constructor(private readonly distinct = false) {}

  decode(spans: Spans): (string | null)[] {
    const values = new Array<string | null>(spanCount(spans));
    const { strings, dictionary } = this;
    if (this.distinct || strings.length > MAX_CACHED_STRINGS || dictionary.bytes > MAX_CACHED_BYTES) {
      for (let row = 0; row < values.length; row++) values[row] = spans[row * 2] === 0 ? null : textAt(spans, row);
      return values;
    }
    const codes = dictionary.intern(spans);
    for (let row = 0; row < values.length; row++) {
      if (codes[row] === strings.length) strings.push(textAt(spans, row));
      values[row] = spans[row * 2] === 0 ? null : strings[codes[row]];
    }
    return values;
  }
}

export function textAt(spans: Spans, row: number): string {
  return readText(heap.bytes, spans[row * 2], spans[row * 2] + spans[row * 2 + 1]);
}

/** Becomes strings only if a function asks for them: keys, sorts and results work on the bytes. */
export class TextVector {
  private decoded: (string | null)[] | undefined;

  constructor(
    readonly spans: Spans,
    readonly cache: StringCache,
  ) {}

  strings(): (string | null)[] {
    this.decoded ??= this.cache.decode(this.spans);
    return this.decoded;
  }
}

export function valuesOf(vector: Vector): unknown[] {
  if (vector instanceof TextVector) return vector.strings();
  return Array.isArray(vector) ? vector : Array.from(vector, (value) => (Number.isNaN(value) ? null : value));
}

export function sliceVector(vector: Vector, from: number, to: number): Vector {
  if (vector instanceof TextVector) return new TextVector(sliceSpans(vector.spans, from, to), vector.cache);
  return Array.isArray(vector) ? vector.slice(from, to) : vector.subarray(from, to);
}

/** `indexes` must be on the heap. */
export function gatherVector(vector: Vector, indexes: Int32Array, scratch: Scratch): Vector {
  const count = indexes.length;
  if (Array.isArray(vector)) {
    const values = new Array<unknown>(count);
    for (let row = 0; row < count; row++) values[row] = vector[indexes[row]];
    return values;
  }
  const isText = vector instanceof TextVector;
  kernel.gather((isText ? vector.spans : vector).byteOffset, indexes.byteOffset, count, scratch.reserve(count * 8));
  return isText ? new TextVector(scratch.spans(count), vector.cache) : scratch.f64(count);
}
