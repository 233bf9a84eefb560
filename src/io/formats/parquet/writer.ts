import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { fieldOf } from '../../../data/codec/rows.js';
import { MiB } from '../../../support/units.js';
import type { ByteSink } from '../../storage/storage.js';
import type { WriteOptions } from '../format.js';
import type { ResultRows } from '../result-rows.js';
import {
  DECIMAL_BYTES,
  DECIMAL_DIGITS,
  type ScalarType,
  type StoredType,
  storedColumns,
  storedValue,
} from '../stored-type.js';

type SchemaElement = ParquetWriter['schema'][number];

/** A row group is held in memory, and ends at whichever of these comes first. Both depend only on the rows. */
const GROUP_ROWS = 100_000;
const GROUP_BYTES = 24 * MiB;
const BYTES_PER_VALUE = 32;

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } as const;
const ELEMENTS: Record<ScalarType, Omit<SchemaElement, 'name'>> = {
  text: TEXT,
  timeText: TEXT,
  bytes: { type: 'BYTE_ARRAY' },
  bool: { type: 'BOOLEAN' },
  long: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  decimal: {
    type: 'FIXED_LEN_BYTE_ARRAY',
    type_length: DECIMAL_BYTES,
    converted_type: 'DECIMAL',
    precision: DECIMAL_DIGITS,
    scale: 0,
  },
  timestamp: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
  },
  // DuckDB cuts nanoseconds to microseconds if they are marked as UTC.
  nanotimestamp: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'NANOS' } },
};

function elementsOf(name: string, type: StoredType): SchemaElement[] {
  if (typeof type === 'string') return [{ name, repetition_type: 'OPTIONAL', ...ELEMENTS[type] }];
  return [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...elementsOf('element', type.item),
  ];
}

function sizeOf(value: unknown): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + sizeOf(item), BYTES_PER_VALUE);
  return BYTES_PER_VALUE + (typeof value === 'string' || value instanceof Uint8Array ? value.length : 0);
}

export async function writeParquet(result: ResultRows, sink: ByteSink, options: WriteOptions): Promise<void> {
  const columns = await storedColumns(result, options);
  const elements = columns.flatMap(({ name, type }) => elementsOf(name, type));
  const bytes = new ByteWriter();
  const schema = [{ name: 'root', num_children: columns.length }, ...elements];
  const writer = new ParquetWriter({ writer: bytes, schema, createdBy: 'millrace' });
  const columnData = columns.map(({ name }) => ({ name, data: [] as unknown[], offsetIndex: false }));
  let groupRows = 0;
  let groupBytes = 0;

  async function endGroup(): Promise<void> {
    if (groupRows > 0) await writer.write({ columnData, rowGroupSize: groupRows });
    for (const column of columnData) column.data = [];
    [groupRows, groupBytes] = [0, 0];
    await sink.write(bytes.getBytes());
    // The writer keeps its place in the file apart from its place in the buffer.
    bytes.index = 0;
  }

  for await (const rows of result.batches()) {
    for (const row of rows) {
      for (let index = 0; index < columns.length; index++) {
        const value = storedValue(fieldOf(row, columns[index].name), columns[index].type);
        columnData[index].data.push(value);
        groupBytes += sizeOf(value);
      }
      if (++groupRows === GROUP_ROWS || groupBytes >= GROUP_BYTES) await endGroup();
    }
  }
  await endGroup();
  await writer.finish();
  await sink.write(bytes.getBytes());
}
