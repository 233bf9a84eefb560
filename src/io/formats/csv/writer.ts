// For rows whose columns the workers could not know. Other results reach the driver as text already.
import type { Schema } from '../../../operators/contract/plan.js';
import { csvLine, type FormulaGuard, jsonPrefixes, jsonText } from '../../cells/cell-text.js';
import type { ByteSink } from '../../storage/staged-files.js';
import { fieldOf, type ResultRows } from '../result-rows.js';

export async function writeCsvHeader(schema: Schema, guard: FormulaGuard, sink: ByteSink): Promise<void> {
  if (schema.length === 0) return;
  await sink.write(Buffer.from((guard.defuse ? '\ufeff' : '') + csvLine(schema.map(({ name }) => guard.cell(name)))));
}

export async function writeCsv(result: ResultRows, guard: FormulaGuard, sink: ByteSink): Promise<void> {
  const schema = await result.schema();
  await writeCsvHeader(schema, guard, sink);
  for await (const rows of result.batches()) {
    const lines = rows.map((row) => csvLine(schema.map(({ name, type }) => guard.cell(fieldOf(row, name), type))));
    await sink.write(Buffer.from(lines.join('')));
  }
}

export async function writeJsonLines(result: ResultRows, label: string | undefined, sink: ByteSink): Promise<void> {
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
