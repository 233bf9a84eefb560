// Lists, maps and structs, through hyparquet's own decoders.
import type { SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { readColumn } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { flatten } from 'hyparquet/src/utils.js';
import { compressors } from 'hyparquet-compressors';
import { dayValue, momentValue } from '../../cells/stored-time.js';
import { gunzip } from './decompress.js';
import type { ParquetChunk } from './partition.js';

type Decoder = Parameters<typeof readColumn>[2];

const DECOMPRESSORS = { ...compressors, GZIP: gunzip };

const NESTED_PARSERS = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (ticks: bigint) => momentValue(ticks, 1),
  timestampFromMicroseconds: (ticks: bigint) => momentValue(ticks, 1e3),
  timestampFromNanoseconds: (ticks: bigint) => momentValue(ticks, 1e6),
  dateFromDays: dayValue,
};

function decoderFor(field: SchemaTree, { path = [], codec }: ParquetChunk): Decoder {
  const schemaPath = [{ element: { name: 'root' }, children: [field], count: 0, path: [] } as SchemaTree];
  for (const [depth, name] of path.entries())
    schemaPath.push(schemaPath[depth].children.find(({ element }) => element.name === name) as SchemaTree);
  const { element } = schemaPath[path.length];
  const type = element.type as Decoder['type'];
  return { pathInSchema: path, type, element, schemaPath, codec, compressors: DECOMPRESSORS, parsers: NESTED_PARSERS };
}

function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

export function nestedValues(
  field: SchemaTree,
  chunks: readonly ParquetChunk[],
  bytes: readonly Uint8Array[],
  rows: number,
): unknown[] {
  const all = { groupStart: 0, selectStart: 0, selectEnd: rows, groupRows: rows };
  const leaves = new Map(
    chunks.map((chunk, index) => {
      const { data } = readColumn(readerOf(bytes[index]), all, decoderFor(field, chunk));
      return [chunk.path?.join('.') ?? '', flatten(data)];
    }),
  );
  if (field.children.length > 0) assembleNested(leaves, field, NESTED_PARSERS);
  return leaves.get(field.element.name) as unknown[];
}
