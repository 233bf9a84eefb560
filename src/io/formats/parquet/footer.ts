// A footer is nearly all row groups, and no task can start until it has been read. hyparquet would turn each of their
// statistics into a value, so it gets only the rest.
import type { CompressionCodec, SchemaTree } from 'hyparquet';
import { CompressionCodecs } from 'hyparquet/src/constants.js';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { KiB } from '../../../support/units.js';
import { readRange } from '../../storage/files.js';
import type { FileRef } from '../../storage/storage.js';
import { type Struct, ThriftReader } from './thrift-reader.js';

export interface ChunkFacts {
  readonly codec: CompressionCodec;
  readonly start: number;
  readonly end: number;
  readonly uncompressedBytes: number;
  readonly isElsewhere: boolean;
  readonly nulls?: number;
  /** The least and greatest value, where those take 8 bytes, read as signed integers and rounded. */
  readonly bounds: readonly (number | undefined)[];
}

export interface RowGroup {
  readonly rows: number;
  /** One for each leaf of the schema, in its order, or undefined where that is encrypted. */
  readonly chunks: readonly (ChunkFacts | undefined)[];
}

export interface Footer {
  readonly fields: readonly SchemaTree[];
  /** Without the empty ones. */
  readonly groups: readonly RowGroup[];
}

const MAGIC = 'PAR1';
/** After the footer come its length (u32) and the magic. */
const TRAILER_BYTES = 8;
const FIRST_READ_BYTES = 512 * KiB;
const ROW_GROUPS_FIELD = 4;
const EMPTY_LIST = Uint8Array.of(0x0c);
const DAMAGED = 'its footer cannot be read';

function structOf(value: Struct[number]): Struct {
  if (!Array.isArray(value)) throw new Error(DAMAGED);
  return value;
}

function countOf(value: Struct[number]): number {
  if (typeof value !== 'number' || !Number.isSafeInteger(value) || value < 0) throw new Error(DAMAGED);
  return value;
}

function boundIn(footer: Buffer, binary: Struct[number]): number | undefined {
  if (!Array.isArray(binary)) return undefined;
  const start = countOf(binary[0]);
  return binary[1] === start + 8 ? footer.readInt32LE(start + 4) * 2 ** 32 + footer.readUInt32LE(start) : undefined;
}

function chunkFacts(footer: Buffer, column: Struct, rows: number): ChunkFacts | undefined {
  if (column[3] === undefined) return undefined;
  const [path, details] = [column[1], structOf(column[3])];
  const statistics = structOf(details[12] ?? []);
  const start = countOf(details[11] || details[9]);
  const codec = CompressionCodecs[countOf(details[4])];
  if (!codec) throw new Error('its compression is unknown');
  // No page may be read to contradict the count, if the job uses no column.
  if (countOf(details[5]) < rows) throw new Error('a column has fewer rows than its row group');
  return {
    codec,
    start,
    end: start + countOf(details[7]),
    uncompressedBytes: countOf(details[6]),
    isElsewhere: Array.isArray(path) && path[0] !== path[1],
    nulls: typeof statistics[3] === 'number' ? statistics[3] : undefined,
    bounds: [boundIn(footer, statistics[6]), boundIn(footer, statistics[5])],
  };
}

async function footerBytes(file: FileRef): Promise<Buffer> {
  const tail = await readRange(file, Math.max(0, file.size - FIRST_READ_BYTES), file.size);
  const end = tail.length - TRAILER_BYTES;
  if (end < 0 || tail.toString('latin1', end + 4) !== MAGIC) throw new Error(`it does not end with ${MAGIC}`);
  const length = tail.readUInt32LE(end);
  if (length <= end) return tail.subarray(end - length, end);
  return readRange(file, file.size - TRAILER_BYTES - length, file.size - TRAILER_BYTES);
}

function fieldsIn(parts: readonly Uint8Array[]): SchemaTree[] {
  const bytes = Buffer.concat([...parts, Buffer.from(`size${MAGIC}`)]);
  bytes.writeUInt32LE(bytes.length - TRAILER_BYTES, bytes.length - TRAILER_BYTES);
  const metadata = parquetMetadata(new Uint8Array(bytes).buffer, { geoparquet: false });
  if (metadata.schema.slice(1).some(({ name }) => name === undefined)) throw new Error('a column has no name');
  return parquetSchema(metadata).children;
}

export async function readFooter(file: FileRef): Promise<Footer> {
  const footer = await footerBytes(file);
  const reader = new ThriftReader(footer, 0, footer.length);
  let withoutGroups: Uint8Array[] = [];
  const metadata = reader.struct(0, (field, start, end) => {
    if (field === ROW_GROUPS_FIELD) withoutGroups = [footer.subarray(0, start), EMPTY_LIST, footer.subarray(end)];
  });
  if (reader.at > footer.length) throw new Error(DAMAGED);
  const groups = structOf(metadata[ROW_GROUPS_FIELD])
    .map(structOf)
    .filter((group) => countOf(group[3]) > 0)
    .map((group) => ({
      rows: countOf(group[3]),
      chunks: structOf(group[1]).map((column) => chunkFacts(footer, structOf(column), countOf(group[3]))),
    }));
  return { fields: fieldsIn(withoutGroups), groups };
}
