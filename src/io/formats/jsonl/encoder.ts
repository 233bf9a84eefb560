import { valuesOf } from '../../../data/batch/vector.js';
import type { Schema } from '../../../data/schema.js';
import { writtenType } from '../../../data/schema.js';
import { jsonPrefixes, jsonText } from '../../cells/cell-text.js';
import type { Encoder, WriteOptions } from '../format.js';

/** Text becomes bytes in pieces of about this length, since a large copy could overflow a worker's heap. */
const PIECE_LENGTH = 2 ** 20;

function* longTextPieces(text: string): Generator<Buffer> {
  for (let from = 0, to = 0; from < text.length; from = to) {
    to = from + PIECE_LENGTH;
    // A surrogate pair stays together.
    if ((text.codePointAt(to - 1) ?? 0) > 0xffff) to++;
    yield Buffer.from(JSON.stringify(text.slice(from, to)).slice(1, -1));
  }
}

export function jsonLinesEncoder(schema: Schema, { label }: WriteOptions): Encoder {
  const prefixes = jsonPrefixes(
    schema.map(({ name }) => name),
    label,
  );
  const types = schema.map(writtenType);
  return (vectors, length) => {
    const columns = vectors.map(valuesOf);
    const pieces: Buffer[] = [];
    let text = '';
    for (let row = 0; row < length; row++) {
      for (let index = 0; index < columns.length; index++) {
        const value = columns[index][row];
        if (typeof value === 'string' && value.length > PIECE_LENGTH) {
          pieces.push(Buffer.from(`${text}${prefixes[index]}"`), ...longTextPieces(value));
          text = '"';
        } else {
          text += prefixes[index] + jsonText(value, types[index]);
        }
      }
      text += columns.length > 0 ? '}\n' : '{}\n';
      if (text.length > PIECE_LENGTH) {
        pieces.push(Buffer.from(text));
        text = '';
      }
    }
    return pieces.length > 0 ? Buffer.concat([...pieces, Buffer.from(text)]) : Buffer.from(text);
  };
}
