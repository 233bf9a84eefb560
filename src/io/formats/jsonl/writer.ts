import { jsonPrefixes, jsonText } from '../../cells/cell-text.js';
import type { ByteSink } from '../../storage/storage.js';
import type { WriteOptions } from '../format.js';
import type { ResultRows } from '../result-rows.js';
import { fieldOf } from '../result-rows.js';

export async function writeJsonLines(result: ResultRows, sink: ByteSink, { label }: WriteOptions): Promise<void> {
  const schema = await result.schema();
  const prefixes = jsonPrefixes(
    schema.map(({ name }) => name),
    label,
  );
  for await (const rows of result.batches()) {
    const lines = rows.map((row) =>
      schema.map(({ name, type }, index) => prefixes[index] + jsonText(fieldOf(row, name), type)).join(''),
    );
    await sink.write(Buffer.from(lines.map((line) => `${line || '{'}}\n`).join('')));
  }
}
