// From the stored values of a page to a vector of the declared type. A dictionary is converted only once.
import { isAscii, isUtf8 } from 'node:buffer';
import type { DecodedArray } from 'hyparquet';
import { StringCache, TextVector, type Vector, valuesOf } from '../../../data/batch/vector.js';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { Scratch } from '../../../data/kernel/heap.js';
import { type Converter, cellProblem, converterFor } from '../../cells/converter.js';
import { type Locale, Unreadable } from '../../cells/unreadable.js';
import type { LogicalType } from './logical-type.js';
import type { DataPage, StoredPage } from './pages.js';

/** Stands in a vector for a value that cannot be read. Such a vector is always an array. */
export class BadCell {
  constructor(
    readonly value: unknown,
    readonly problem: string,
  ) {}
}

/** Undefined unless a double holds each value exactly. It makes no bigint on the way. */
function exactNumbers(stored: DecodedArray): Float64Array | undefined {
  if (stored instanceof Float64Array) return stored;
  if (stored instanceof Int32Array || stored instanceof Float32Array) return new Float64Array(stored);
  if (!(stored instanceof BigInt64Array)) return undefined;
  const halves = new Int32Array(stored.buffer, stored.byteOffset, stored.length * 2);
  const numbers = new Float64Array(stored.length);
  for (let at = 0; at < numbers.length; at++) {
    numbers[at] = halves[at * 2 + 1] * 2 ** 32 + (halves[at * 2] >>> 0);
    if (Math.abs(numbers[at]) > Number.MAX_SAFE_INTEGER) return undefined;
  }
  return numbers;
}

/** The place of each row's value, or -1 for null. */
function picksOf({ kind, values, rows, levels }: DataPage, count: number): Int32Array {
  const picks = new Int32Array(rows);
  const indexes = kind === 'indexes' ? (values as ArrayLike<number>) : undefined;
  for (let row = 0, at = 0; row < rows; row++) {
    if (levels?.[row] === 0) {
      picks[row] = -1;
      continue;
    }
    const pick = indexes ? indexes[at++] : at++;
    if (!(pick >= 0 && pick < count)) throw new Error('a page has fewer values than it refers to');
    picks[row] = pick;
  }
  return picks;
}

export function lengthOf(vector: Vector): number {
  return vector instanceof TextVector ? vector.spans.length / 2 : vector.length;
}

/** Room on the heap for some text. */
class TextRoom {
  readonly bytes = new Scratch();
  readonly spans = new Scratch();
}

export class PageConverter {
  private readonly converter: Converter;
  private readonly cache = new StringCache();
  private readonly dictionaryRoom = new TextRoom();
  private readonly pageRoom = new TextRoom();
  private readonly picked = new Scratch();

  constructor(
    private readonly column: DeclaredColumn,
    private readonly logical: LogicalType,
    locale: Locale,
  ) {
    this.converter = converterFor(column, locale);
  }

  /** Each vector lasts until the next is asked for. */
  *vectors(pages: Iterable<StoredPage>): Generator<Vector> {
    let dictionary: Vector = [];
    for (const page of pages) {
      if (page.kind === 'dictionary') {
        dictionary = this.convert(page.values, this.dictionaryRoom);
        continue;
      }
      const values = page.kind === 'indexes' ? dictionary : this.convert(page.values, this.pageRoom);
      if (page.kind === 'values' && !page.levels) yield values;
      else yield this.spread(values, picksOf(page, lengthOf(values)), page.levels !== undefined);
    }
  }

  /** The short cuts give up on a page with anything odd in it, and leave that to the converter. */
  private convert(stored: DecodedArray, room: TextRoom): Vector {
    const { type, nullable, exactTimes } = this.column;
    const { direct, value } = this.logical;
    if (type && stored.length > 0 && direct?.types.includes(type) && !(exactTimes && type === 'timestamp')) {
      const vector = type === 'text' ? this.textOnHeap(stored as Uint8Array[], room) : exactNumbers(stored);
      if (vector instanceof TextVector) return vector;
      if (vector && (nullable || !vector.includes(Number.NaN))) return direct.scale ? vector.map(direct.scale) : vector;
    }
    const cells = Array.from(stored as ArrayLike<unknown>, (each) => this.cell(value(each as never)));
    return cells.every((cell) => typeof cell === 'number') ? Float64Array.from(cells) : cells;
  }

  private cell(value: unknown): unknown {
    const cell = this.converter(value);
    return cell instanceof Unreadable ? new BadCell(value, cellProblem(this.column.name, value, cell)) : cell;
  }

  /** Values that are all views of one page are copied in one go. Those built from shared prefixes are not views. */
  private textOnHeap(texts: readonly Uint8Array[], room: TextRoom): TextVector | undefined {
    const { buffer, byteOffset } = texts[0];
    const last = texts[texts.length - 1];
    if (texts.some((text) => text.buffer !== buffer)) return undefined;
    const page = new Uint8Array(buffer, byteOffset, last.byteOffset + last.length - byteOffset);
    if (!isAscii(page) && !texts.every(isUtf8)) return undefined;
    const shift = room.bytes.store(page) - byteOffset;
    const spans = room.spans.spans(texts.length);
    for (let at = 0; at < texts.length; at++) {
      spans[at * 2] = texts[at].byteOffset + shift;
      spans[at * 2 + 1] = texts[at].length;
    }
    return new TextVector(spans, this.cache);
  }

  private spread(values: Vector, picks: Int32Array, hasNulls: boolean): Vector {
    if (Array.isArray(values) || (hasNulls && !this.column.nullable)) {
      const [cells, missing] = [valuesOf(values), this.cell(null)];
      return Array.from(picks, (pick) => (pick < 0 ? missing : cells[pick]));
    }
    if (values instanceof Float64Array) {
      const numbers = new Float64Array(picks.length);
      for (let row = 0; row < picks.length; row++) numbers[row] = picks[row] < 0 ? Number.NaN : values[picks[row]];
      return numbers;
    }
    const spans = this.picked.spans(picks.length);
    for (let row = 0; row < picks.length; row++) {
      spans[row * 2] = picks[row] < 0 ? 0 : values.spans[picks[row] * 2];
      spans[row * 2 + 1] = picks[row] < 0 ? 0 : values.spans[picks[row] * 2 + 1];
    }
    return new TextVector(spans, this.cache);
  }
}
