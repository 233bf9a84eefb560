// Hands vectors to the kernel, which turns them into keys, sort keys, records or lines of CSV.

import { isNull } from '../../support/values.js';
import { CellWriter } from '../codec/cell-writer.js';
import { keyValue } from '../codec/key-value.js';
import { writeSortKey } from '../codec/sort-key.js';
import { MAX_BYTES_PER_CODE_UNIT } from '../codec/text.js';
import type { Arena } from '../kernel/arena.js';
import { heap, kernel, Scratch, type Spans, spanCount, totalLength } from '../kernel/heap.js';
import { COLUMN_ENCODED, COLUMN_NUMBERS, COLUMN_TEXT, RECORD_HEADER_BYTES } from '../kernel/layout.js';
import { TextVector, type Vector } from './vector.js';

/** The most that a cell or a part of a sort key takes, beyond the length of its text. */
const CELL_OVERHEAD = 9;

/** Joining copies the text, and a large copy could overflow a worker's heap. */
const MAX_JOINED_LENGTH = 2 ** 22;

const writer = new CellWriter();

/** Writes a value's bytes, or returns false to leave its span null. */
type Encoder = (writer: CellWriter, value: unknown) => boolean;

const asCell: Encoder = (to, value) => {
  to.cell(value);
  return true;
};

const asKey: Encoder = (to, value) => asCell(to, keyValue(value));

const asSortKey: Encoder = (to, value) => {
  if (isNull(value)) return false;
  writeSortKey(to, value);
  return true;
};

/** Puts JavaScript values on the heap, as spans. */
export class SpanEncoder {
  private readonly spans = new Scratch();
  private readonly bytes = new Scratch();

  /** Undefined unless all are ordinary strings or null. Joined, they take one call into Node instead of a loop each. */
  encodeStrings(values: readonly unknown[]): Spans | undefined {
    const count = values.length;
    let nulls = false;
    let length = 0;
    for (let row = 0; row < count; row++) {
      const value = values[row];
      if (typeof value === 'string') length += value.length;
      else if (value === null) nulls = true;
      else return undefined;
    }
    if (length > MAX_JOINED_LENGTH) return undefined;
    const joined = values.join('\0');
    if (!joined.isWellFormed()) return undefined;
    const start = this.bytes.reserve(joined.length * MAX_BYTES_PER_CODE_UNIT + 1);
    const spans = this.spans.spans(count);
    const end = start + heap.bytes.write(joined, start);
    heap.bytes[end] = 0;
    if (kernel.splitAtZeros(start, end + 1, spans.byteOffset, count) !== count) return undefined;
    for (let row = 0; nulls && row < count; row++) if (values[row] === null) spans[row * 2] = 0;
    return spans;
  }

  encode(values: readonly unknown[], encoder: Encoder): Spans {
    const spans = this.spans.spans(values.length);
    writer.length = 0;
    for (let row = 0; row < values.length; row++) {
      const start = writer.length;
      spans[row * 2] = encoder(writer, values[row]) ? start : -1;
      spans[row * 2 + 1] = writer.length - start;
    }
    const address = this.bytes.store(writer.written());
    for (let at = 0; at < spans.length; at += 2) spans[at] = spans[at] < 0 ? 0 : spans[at] + address;
    return spans;
  }
}

/** What it returns lasts until its next call. */
export class Packer {
  private readonly descriptors = new Scratch();
  private readonly encoders: SpanEncoder[] = [];
  private readonly bytes = new Scratch();
  private readonly spans = new Scratch();

  keys(vectors: readonly Vector[], count: number): Spans {
    const bytes = this.bytes.reserve(this.describe(vectors, count, asKey));
    const spans = this.spans.spans(count);
    kernel.packKeys(this.descriptors.address, vectors.length, count, bytes, spans.byteOffset);
    return spans;
  }

  sortKeys(vectors: readonly Vector[], count: number, descending: readonly boolean[], groupColumns: number): Spans {
    const bytes = this.bytes.reserve(this.describe(vectors, count, asSortKey, descending) + count * 4);
    const spans = this.spans.spans(count);
    kernel.packSortKeys(this.descriptors.address, vectors.length, groupColumns, count, bytes, spans.byteOffset);
    return spans;
  }

  /** Appends records to `arena`, and writes the spans of their keys at `listAddress`. */
  records(keys: Spans, vectors: readonly Vector[], arena: Arena, listAddress: number): void {
    const count = spanCount(keys);
    const to = arena.reserve(this.describe(vectors, count, asCell) + totalLength(keys) + count * RECORD_HEADER_BYTES);
    arena.commit(kernel.packRecords(keys.byteOffset, this.descriptors.address, vectors.length, count, to, listAddress));
  }

  /** Each row's bytes from all the columns. The rows follow one another. */
  joined(columns: readonly Spans[], count: number): Spans {
    const descriptors = this.descriptors.i32(columns.length * 3);
    for (const [index, { byteOffset }] of columns.entries()) descriptors.set([COLUMN_ENCODED, byteOffset], index * 3);
    const bytes = this.bytes.reserve(columns.reduce((sum, column) => sum + totalLength(column), 0));
    const spans = this.spans.spans(count);
    kernel.packKeys(descriptors.byteOffset, columns.length, count, bytes, spans.byteOffset);
    return spans;
  }

  /** The columns that are `bare` are known to need no quotes. */
  csv(columns: readonly Spans[], bare: readonly boolean[], count: number): Buffer {
    const descriptors = this.descriptors.i32(columns.length * 3);
    let size = count * 3;
    columns.forEach((spans, index) => {
      descriptors[index * 3] = bare[index] ? COLUMN_ENCODED : COLUMN_TEXT;
      descriptors[index * 3 + 1] = spans.byteOffset;
      // At worst every byte is a quote to double.
      size += totalLength(spans) * 2 + count * 3;
    });
    const start = this.bytes.reserve(size);
    return heap.bytes.subarray(start, kernel.joinCsv(descriptors.byteOffset, columns.length, count, start));
  }

  /** Writes the column descriptors, and returns a bound on the packed size. */
  private describe(
    vectors: readonly Vector[],
    count: number,
    encoder: Encoder,
    descending?: readonly boolean[],
  ): number {
    const descriptors = this.descriptors.i32(vectors.length * 3);
    let size = vectors.length * count * CELL_OVERHEAD;
    for (let index = 0; index < vectors.length; index++) {
      const vector = vectors[index];
      if (vector instanceof Float64Array) {
        descriptors[index * 3] = COLUMN_NUMBERS;
        descriptors[index * 3 + 1] = vector.byteOffset;
      } else {
        const text = vector instanceof TextVector ? vector.spans : this.encoderOf(index).encodeStrings(vector);
        const spans = text ?? this.encoderOf(index).encode(vector as unknown[], encoder);
        descriptors[index * 3] = text ? COLUMN_TEXT : COLUMN_ENCODED;
        descriptors[index * 3 + 1] = spans.byteOffset;
        size += totalLength(spans);
      }
      descriptors[index * 3 + 2] = descending?.[index] ? 1 : 0;
    }
    return size;
  }

  private encoderOf(index: number): SpanEncoder {
    this.encoders[index] ??= new SpanEncoder();
    return this.encoders[index];
  }
}
