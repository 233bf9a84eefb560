// Workers encode the row groups, and the driver adds the footer. The numbers of fields and enums are parquet.thrift's.
import { decimalOf } from '../../../data/decimals.js';
import { DECIMAL_BYTES } from '../../../data/kernel/layout.js';
import { MillraceError } from '../../../support/errors.js';
import { quoted } from '../../../support/wording.js';
import type { Compression } from '../../archives/compression.js';
import type { ByteSink } from '../../storage/storage.js';
import type { WriteOptions } from '../format.js';
import type { ResultRows } from '../result-rows.js';
import { storedColumns } from '../stored-columns.js';
import {
  depthOf,
  fitsInt,
  LONG_DIGITS,
  type ScalarType,
  type StoredColumn,
  type StoredType,
  scalarOf,
} from '../stored-type.js';
import { ENCODINGS } from './page-header.js';
import { type ChunkSummary, splitBlock } from './row-group.js';
import { type ThriftStruct, thrift } from './thrift.js';

const MAGIC = Buffer.from('PAR1');
const CODECS: Record<Compression, number> = { none: 0, snappy: 1, gzip: 2, zstd: 6 };
const [BOOLEAN, INT32, INT64, DOUBLE, BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY] = [0, 1, 2, 5, 6, 7];
const [UTF8, LIST, DECIMAL, DATE, TIMESTAMP_MICROS] = [0, 3, 5, 6, 10];
const JSON_TEXT = 19;
const [OPTIONAL, REPEATED] = [1, 2];
/** Statistics follow the order of each column's type. */
const TYPE_ORDER = { 1: {} };
/** Levels are held in bytes. */
const MAX_LIST_DEPTH = 127;

/** The fields of a SchemaElement, by name. */
interface Element {
  readonly type?: number;
  readonly length?: number;
  readonly repetition?: number;
  readonly children?: number;
  readonly converted?: number;
  readonly scale?: number;
  readonly precision?: number;
  readonly logical?: ThriftStruct;
}

function timestampType(isAdjustedToUTC: boolean, unit: 'micros' | 'nanos'): ThriftStruct {
  return { 8: { 1: isAdjustedToUTC, 2: unit === 'micros' ? { 2: {} } : { 3: {} } } };
}

const TEXT = { type: BYTE_ARRAY, converted: UTF8, logical: { 1: {} } };
const ELEMENTS: Record<ScalarType, Element> = {
  text: TEXT,
  json: { type: BYTE_ARRAY, converted: JSON_TEXT, logical: { 12: {} } },
  timeText: TEXT,
  bytes: { type: BYTE_ARRAY },
  bool: { type: BOOLEAN },
  long: { type: INT64 },
  double: { type: DOUBLE },
  date: { type: INT32, converted: DATE, logical: { 6: {} } },
  timestamp: { type: INT64, converted: TIMESTAMP_MICROS, logical: timestampType(true, 'micros') },
  // DuckDB cuts nanoseconds to microseconds if they are marked as UTC.
  nanotimestamp: { type: INT64, logical: timestampType(false, 'nanos') },
};

function scalarElement(type: ScalarType): Element {
  const { scale, precision } = decimalOf(type) ?? {};
  if (!precision) return ELEMENTS[type];
  const digits = { converted: DECIMAL, scale, precision };
  if (precision > LONG_DIGITS) return { ...digits, type: FIXED_LEN_BYTE_ARRAY, length: DECIMAL_BYTES };
  return { ...digits, type: fitsInt(type) ? INT32 : INT64 };
}

function schemaElement(name: string, element: Element): ThriftStruct {
  const { type, length, repetition, children, converted, scale, precision, logical } = element;
  return { 1: type, 2: length, 3: repetition, 4: name, 5: children, 6: converted, 7: scale, 8: precision, 10: logical };
}

function elementsOf(name: string, type: StoredType): ThriftStruct[] {
  if (typeof type === 'string') return [schemaElement(name, { repetition: OPTIONAL, ...scalarElement(type) })];
  return [
    schemaElement(name, { repetition: OPTIONAL, converted: LIST, children: 1 }),
    schemaElement('list', { repetition: REPEATED, children: 1 }),
    ...elementsOf('element', type.item),
  ];
}

function columnChunk({ name, type }: StoredColumn, chunk: ChunkSummary, offset: number, codec: number): ThriftStruct {
  const coded = chunk.dictionaryBytes > 0;
  const metadata = {
    1: scalarElement(scalarOf(type)).type,
    2: [ENCODINGS.plain, ENCODINGS.rle, ...(coded ? [ENCODINGS.dictionary] : [])],
    3: [name, ...Array.from({ length: depthOf(type) }, () => ['list', 'element']).flat()],
    4: codec,
    5: BigInt(chunk.values),
    6: BigInt(chunk.uncompressedBytes),
    7: BigInt(chunk.bytes),
    9: BigInt(offset + chunk.dictionaryBytes),
    11: coded ? BigInt(offset) : undefined,
    12: chunk.statistics,
  };
  return { 2: BigInt(offset), 3: metadata };
}

function checkDepth({ name, type }: StoredColumn): void {
  if (depthOf(type) <= MAX_LIST_DEPTH) return;
  throw new MillraceError('data', `For Parquet, the lists in ${quoted(name)} can be at most ${MAX_LIST_DEPTH} deep.`);
}

export async function writeParquet(result: ResultRows, sink: ByteSink, options: WriteOptions): Promise<void> {
  const columns = storedColumns(result, options);
  columns.forEach(checkDepth);
  const codec = CODECS[options.compression ?? 'snappy'];
  const groups: ThriftStruct[] = [];
  let [offset, rows] = [MAGIC.length, 0];

  async function writeGroup(block: Uint8Array): Promise<void> {
    const { pages, summary } = splitBlock(block);
    const start = offset;
    const chunks = summary.chunks.map((chunk, index) => {
      offset += chunk.bytes;
      return columnChunk(columns[index], chunk, offset - chunk.bytes, codec);
    });
    const size = summary.chunks.reduce((sum, chunk) => sum + chunk.uncompressedBytes, 0);
    const group = { 1: chunks, 2: BigInt(size), 3: BigInt(summary.rows), 5: BigInt(start), 6: BigInt(pages.length) };
    groups.push(group);
    rows += summary.rows;
    await sink.write(pages);
  }

  await sink.write(MAGIC);
  await result.encode(columns, { write: writeGroup });
  const schema = columns.flatMap(({ name, type }) => elementsOf(name, type));
  const footer = thrift({
    1: 2,
    2: [schemaElement('root', { children: columns.length }), ...schema],
    3: BigInt(rows),
    4: groups,
    6: 'millrace',
    7: columns.map(() => TYPE_ORDER),
  });
  const length = Buffer.alloc(4);
  length.writeUInt32LE(footer.length);
  await sink.write(Buffer.concat([footer, length, MAGIC]));
}
