import { fieldOf } from '../../../data/codec/rows.js';
import { writtenType } from '../../../data/schema.js';
import { jsonPrefixes, jsonText } from '../../cells/cell-text.js';
import type { ByteSink } from '../../storage/storage.js';
import type { WriteOptions } from '../format.js';
import type { ResultRows } from '../result-rows.js';

export async function writeJsonLines(result: ResultRows, sink: ByteSink, { label }: WriteOptions): Promise<void> {
  const schema = await result.schema();
  const prefixes = jsonPrefixes(
    schema.map(({ name }) => name),
    label,
  );
  for await (const rows of result.batches()) {
    const lines = rows.map((row) =>
      schema
        .map((column, index) => prefixes[index] + jsonText(fieldOf(row, column.name), writtenType(column)))
        .join(''),
    );
    await sink.write(Buffer.from(lines.map((line) => `${line || '{'}}\n`).join('')));
  }
}
