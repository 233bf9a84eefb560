// The driver writes the header, and workers encode the blocks.
import { decimalOf } from '../../../data/decimals.js';
import { varint } from '../../../support/bytes.js';
import type { Compression } from '../../archives/compression.js';
import type { ByteSink } from '../../storage/storage.js';
import type { WriteOptions } from '../format.js';
import type { ResultRows } from '../result-rows.js';
import { storedColumns } from '../stored-columns.js';
import type { ScalarType, StoredType } from '../stored-type.js';
import { DEFAULT_COMPRESSION, SYNC } from './container.js';

const MAGIC = Buffer.from('Obj\x01');
const CODECS: Record<Compression, string> = { none: 'null', snappy: 'snappy', gzip: 'deflate', zstd: 'zstandard' };

const SCHEMAS: Record<ScalarType, string | { type: string; [attribute: string]: unknown }> = {
  text: 'string',
  json: { type: 'string', sqlType: 'JSON' },
  timeText: 'string',
  bytes: 'bytes',
  bool: 'boolean',
  long: 'long',
  double: 'double',
  date: { type: 'int', logicalType: 'date' },
  timestamp: { type: 'long', logicalType: 'timestamp-micros' },
  nanotimestamp: { type: 'long', logicalType: 'timestamp-nanos' },
};

function schemaOf(type: StoredType): unknown {
  if (typeof type === 'object') return ['null', { type: 'array', items: schemaOf(type.item) }];
  const { precision, scale } = decimalOf(type) ?? {};
  return ['null', precision ? { type: 'bytes', logicalType: 'decimal', precision, scale } : SCHEMAS[type]];
}

/** Avro allows only letters, digits and underscores. A name that had to change is kept beside the new one. */
function fieldNames(names: readonly string[]): { name: string; originalName?: string }[] {
  const taken = new Set(names);
  return names.map((originalName) => {
    const base = originalName.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
    if (base === originalName) return { name: base };
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return { name, originalName };
  });
}

function mapBytes(map: Record<string, string>): Buffer {
  const long = (value: number): Buffer => Buffer.from(varint(value * 2));
  const texts = Object.entries(map)
    .flat()
    .flatMap((text) => [long(Buffer.byteLength(text)), Buffer.from(text)]);
  return Buffer.concat([long(Object.keys(map).length), ...texts, long(0)]);
}

export async function writeAvro(result: ResultRows, sink: ByteSink, options: WriteOptions): Promise<void> {
  const columns = storedColumns(result, options);
  const fields = fieldNames(columns.map(({ name }) => name)).map((names, index) => ({
    ...names,
    type: schemaOf(columns[index].type),
    default: null,
  }));
  const metadata = mapBytes({
    'avro.schema': JSON.stringify({ type: 'record', name: 'Row', fields }),
    'avro.codec': CODECS[options.compression ?? DEFAULT_COMPRESSION],
  });
  await sink.write(Buffer.concat([MAGIC, metadata, SYNC]));
  await result.encode(columns, sink);
}
