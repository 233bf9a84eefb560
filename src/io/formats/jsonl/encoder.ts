import { valuesOf } from '../../../data/batch/vector.js';
import type { Schema } from '../../../data/schema.js';
import { writtenType } from '../../../data/schema.js';
import { jsonPrefixes, jsonText } from '../../cells/cell-text.js';
import type { Encoder, WriteOptions } from '../format.js';

export function jsonLinesEncoder(schema: Schema, { label }: WriteOptions): Encoder {
  const prefixes = jsonPrefixes(
    schema.map(({ name }) => name),
    label,
  );
  const types = schema.map(writtenType);
  return (vectors, length) => {
    const columns = vectors.map(valuesOf);
    let text = '';
    for (let row = 0; row < length; row++) {
      for (let index = 0; index < columns.length; index++)
        text += prefixes[index] + jsonText(columns[index][row], types[index]);
      text += columns.length > 0 ? '}\n' : '{}\n';
    }
    return Buffer.from(text);
  };
}
