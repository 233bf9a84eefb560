// Settles the columns of a Parquet or Avro result, from what the job declares and what all its tasks have found.
import { decimalType, MAX_PRECISION } from '../../data/decimals.js';
import { columnIn, isOpen, namesOf, type Schema, type SchemaColumn } from '../../data/schema.js';
import { listed, quoted } from '../../support/wording.js';
import type { WriteOptions } from './format.js';
import type { ResultRows } from './result-rows.js';
import { declaredType, leafOf, type Seen, type StoredColumn, type StoredType, widest } from './stored-type.js';
import type { Finding } from './type-survey.js';

function storedType(seen: Seen = 'text'): StoredType {
  if (typeof seen === 'object') return { item: storedType(seen.item) };
  if (seen === 'decimal') return decimalType(0, MAX_PRECISION);
  return seen === 'whole' ? 'long' : seen;
}

function withLeaf(seen: Seen, leaf: Seen): Seen {
  return typeof seen === 'object' ? { item: withLeaf(seen.item, leaf) } : leaf;
}

function settle({ writtenAs }: SchemaColumn, declared: Seen, findings: readonly Finding[]): Seen {
  if (writtenAs === 'json') return writtenAs;
  const seen = findings.reduce((wide, finding) => widest(wide, finding.seen), declared);
  const tooNarrow = findings.flatMap((finding) => finding.tooNarrow ?? []);
  if (tooNarrow.includes('timestamp'))
    return withLeaf(seen, tooNarrow.includes('nanotimestamp') ? 'timeText' : 'nanotimestamp');
  return writtenAs && !leafOf(seen) ? withLeaf(seen, declaredType(writtenAs)) : seen;
}

/** With other values, such a column could get another type, and readers then misread the two files as one. */
function isUnsteady(seen: Seen): boolean {
  return [undefined, 'whole', 'long', 'decimal', 'double'].includes(leafOf(seen) as string);
}

/** Where functions decide the columns, any that a task has seen counts. */
export function resultColumns(schema: Schema, findings: readonly Finding[]): Schema {
  if (!isOpen(schema)) return schema;
  const names = new Set([...findings.map(({ name }) => name), ...namesOf(schema).slice(1)]);
  return [...names].map((name) => columnIn(schema, name) as SchemaColumn);
}

export function storedColumns({ output, findings }: ResultRows, options: WriteOptions): StoredColumn[] {
  const { lists, warn, declareWith = 'cast({ NAME: float() })' } = options;
  const byName = new Map<string, Finding[]>();
  for (const finding of findings) byName.set(finding.name, [...(byName.get(finding.name) ?? []), finding]);
  const unsteady: string[] = [];
  const columns = resultColumns(output.schema, findings).map((column) => {
    const { name } = column;
    const declared = declaredType(lists?.get(name) ?? column.type);
    const seen = settle(column, declared, byName.get(name) ?? []);
    if (!declared && !column.writtenAs && isUnsteady(seen)) unsteady.push(name);
    return { name, type: storedType(seen) };
  });
  if (unsteady.length > 0) {
    warn?.(
      `In the output ${quoted(output.name)}, the type of ${listed(unsteady)} comes from the values, ` +
        `so another run may write another type. Declare the type with ${declareWith}.`,
    );
  }
  return columns;
}
