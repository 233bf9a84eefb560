import { SpanEncoder } from '../../../data/batch/packer.js';
import { TextVector, type Vector } from '../../../data/batch/vector.js';
import { isTime, type TypeName } from '../../../data/column-types.js';
import { heap, kernel, Scratch, type Spans, totalLength } from '../../../data/kernel/heap.js';
import { COLUMN_ENCODED, COLUMN_TEXT } from '../../../data/kernel/layout.js';
import { namesOf, type Schema, writtenType } from '../../../data/schema.js';
import { cellText, holdsDigits, jsonPrefixes, jsonText } from '../../cells/cell-text.js';
import { NumberFormatter } from '../../cells/number-formatter.js';
import type { Encoder, WriteOptions } from '../format.js';

/** Long text is escaped in pieces of about this length, since a large copy could overflow a worker's heap. */
const PIECE_LENGTH = 2 ** 20;
/** The most that a cell takes beyond its text, and that an escape adds to a byte. */
const [CELL_OVERHEAD, ESCAPE_GROWTH] = [4, 5];

function* jsonPieces(value: unknown, type: TypeName | undefined): Generator<string> {
  if (typeof value !== 'string' || value.length <= PIECE_LENGTH) return yield jsonText(value, type);
  yield '"';
  for (let from = 0, to = 0; from < value.length; from = to) {
    to = from + PIECE_LENGTH;
    // A surrogate pair stays together.
    if ((value.codePointAt(to - 1) ?? 0) > 0xffff) to++;
    yield JSON.stringify(value.slice(from, to)).slice(1, -1);
  }
  yield '"';
}

/** Gives a column's cells as text that still needs quotes and escapes, or else as finished JSON. */
function cellFormatter(type: TypeName | undefined): (vector: Vector) => { spans: Spans; isText: boolean } {
  const areTimes = isTime(type);
  const numbers = new NumberFormatter(type, (value) => (areTimes ? cellText : jsonText)(value, type));
  const encoder = new SpanEncoder();
  return (vector) => {
    if (vector instanceof Float64Array) return { spans: numbers.format(vector), isText: areTimes };
    if (vector instanceof TextVector) return { spans: vector.spans, isText: !holdsDigits(type) };
    const strings = holdsDigits(type) ? undefined : encoder.encodeStrings(vector);
    if (strings) return { spans: strings, isText: true };
    const spans = encoder.encode(vector, (writer, value) => {
      for (const piece of jsonPieces(value, type)) writer.text(piece);
      return true;
    });
    return { spans, isText: false };
  };
}

export function jsonLinesEncoder(schema: Schema, { label }: WriteOptions): Encoder {
  if (schema.length === 0) return (_, length) => Buffer.from('{}\n'.repeat(length));
  const prefixes = new SpanEncoder().encode(jsonPrefixes(namesOf(schema), label), (writer, prefix) => {
    writer.text(prefix as string);
    return true;
  });
  const lineOverhead = totalLength(prefixes) + schema.length * CELL_OVERHEAD + '}\n'.length;
  const formatters = schema.map((column) => cellFormatter(writtenType(column)));
  const descriptors = new Scratch().i32(schema.length * 3);
  const text = new Scratch();
  return (vectors, length) => {
    let size = length * lineOverhead;
    for (const [index, vector] of vectors.entries()) {
      const { spans, isText } = formatters[index](vector);
      const escapes = isText ? kernel.countJsonEscapes(spans.byteOffset, length) : 0;
      descriptors.set([isText ? COLUMN_TEXT : COLUMN_ENCODED, spans.byteOffset, escapes], index * 3);
      size += totalLength(spans) + escapes * ESCAPE_GROWTH;
    }
    const start = text.reserve(size);
    const end = kernel.joinJson(descriptors.byteOffset, vectors.length, length, prefixes.byteOffset, start);
    return heap.bytes.subarray(start, end);
  };
}
