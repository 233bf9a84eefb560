// The container is written here, since avsc's stream cuts its blocks as it is fed and cannot keep odd names.
import { deflateRawSync } from 'node:zlib';
import avsc from 'avsc';
import { fieldOf } from '../../../data/codec/rows.js';
import { asBuffer } from '../../../support/bytes.js';
import { KiB } from '../../../support/units.js';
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

const MAGIC = Buffer.from('Obj\x01');
/** Writers normally draw this at random. A fixed one makes the same rows give the same bytes. */
const SYNC = Buffer.from('9d4be1f07c2a86d3b55e0fc8a1e7349b', 'hex');
const BLOCK_BYTES = 256 * KiB;

const METADATA = avsc.Type.forSchema({ type: 'map', values: 'bytes' });
const LENGTH = avsc.Type.forSchema('long');

/** avsc's own long goes through a double. */
const EXACT_LONG = avsc.types.LongType.__with({
  toBuffer(value: bigint): Buffer {
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeBigInt64LE(value);
    return bytes;
  },
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Math.sign(Number(a - b)),
});

const SCHEMAS: Record<ScalarType, string | { type: string; [attribute: string]: unknown }> = {
  text: 'string',
  timeText: 'string',
  bytes: 'bytes',
  bool: 'boolean',
  long: 'long',
  double: 'double',
  decimal: { type: 'bytes', logicalType: 'decimal', precision: DECIMAL_DIGITS, scale: 0 },
  timestamp: { type: 'long', logicalType: 'timestamp-micros' },
  nanotimestamp: { type: 'long', logicalType: 'timestamp-nanos' },
};

/** The encoder's schema is not `annotated`, so that all its longs are the exact one. */
function schemaOf(type: StoredType, annotated: boolean): unknown {
  if (typeof type === 'object') return ['null', { type: 'array', items: schemaOf(type.item, annotated) }];
  const schema = SCHEMAS[type];
  return ['null', annotated || typeof schema === 'string' ? schema : schema.type];
}

function avroValue(stored: unknown, type: StoredType): unknown {
  if (stored === null) return null;
  if (typeof type === 'object') return (stored as unknown[]).map((item) => avroValue(item, type.item));
  if (type === 'bytes') return asBuffer(stored as Uint8Array);
  if (type !== 'decimal') return stored;
  const twosComplement = BigInt.asUintN(DECIMAL_BYTES * 8, stored as bigint);
  return Buffer.from(twosComplement.toString(16).padStart(DECIMAL_BYTES * 2, '0'), 'hex');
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

export async function writeAvro(result: ResultRows, sink: ByteSink, options: WriteOptions): Promise<void> {
  const columns = await storedColumns(result, options);
  const fields = fieldNames(columns.map(({ name }) => name)).map((names, index) => ({
    ...names,
    type: schemaOf(columns[index].type, true),
    default: null,
  }));
  const schema = Buffer.from(JSON.stringify({ type: 'record', name: 'Row', fields }));
  const metadata = METADATA.toBuffer({ 'avro.schema': schema, 'avro.codec': Buffer.from('deflate') });
  await sink.write(Buffer.concat([MAGIC, metadata, SYNC]));

  const encoders = columns.map(({ type }) =>
    avsc.Type.forSchema(schemaOf(type, false) as avsc.Schema, { registry: { long: EXACT_LONG } }),
  );
  let block = Buffer.allocUnsafe(BLOCK_BYTES * 2);
  let length = 0;
  let count = 0;

  function append(encoder: avsc.Type, value: unknown): void {
    let end = encoder.encode(value, block, length);
    // A negative end is the number of bytes that did not fit.
    if (end < 0) {
      block = Buffer.concat([block], block.length * 2 - end);
      end = encoder.encode(value, block, length);
    }
    length = end;
  }

  async function endBlock(): Promise<void> {
    const packed = deflateRawSync(block.subarray(0, length), { level: 3 });
    await sink.write(Buffer.concat([LENGTH.toBuffer(count), LENGTH.toBuffer(packed.length), packed, SYNC]));
    [length, count] = [0, 0];
  }

  for await (const rows of result.batches()) {
    for (const row of rows) {
      for (let index = 0; index < columns.length; index++) {
        const { name, type } = columns[index];
        append(encoders[index], avroValue(storedValue(fieldOf(row, name), type), type));
      }
      count++;
      if (length >= BLOCK_BYTES) await endBlock();
    }
  }
  if (count > 0) await endBlock();
}
