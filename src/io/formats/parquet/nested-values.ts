// Lists, maps and structs, through hyparquet's own decoders.
import type { SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { readColumn } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { flatten } from 'hyparquet/src/utils.js';
import { compressors } from 'hyparquet-compressors';
import { asBuffer } from '../../../support/bytes.js';
import { parseExactJson } from '../../cells/json.js';
import { dayValue, momentValue } from '../../cells/stored-time.js';
import { gunzip } from './decompress.js';
import type { ParquetField } from './field-paths.js';
import { logicalTypeOf, textOrBytes } from './logical-type.js';
import type { ParquetChunk } from './partition.js';

type Decoder = Parameters<typeof readColumn>[2];

const DECOMPRESSORS = { ...compressors, GZIP: gunzip };

const NESTED_PARSERS = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (ticks: bigint) => momentValue(ticks, 1),
  timestampFromMicroseconds: (ticks: bigint) => momentValue(ticks, 1e3),
  timestampFromNanoseconds: (ticks: bigint) => momentValue(ticks, 1e6),
  dateFromDays: dayValue,
  stringFromBytes: textOrBytes,
  jsonFromBytes: (bytes: Uint8Array) => parseExactJson(asBuffer(bytes).toString()),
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

function mapLeaves(value: unknown, convert: (stored: never) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, convert));
  return value === null || value === undefined ? value : convert(value as never);
}

/** hyparquet would round a decimal and leave a time of day a number, so those are converted as flat ones are. */
function leafValues(decoder: Decoder, bytes: Uint8Array, rows: number): unknown[] {
  const all = { groupStart: 0, selectStart: 0, selectEnd: rows, groupRows: rows };
  const read = (using: Decoder): unknown[] => flatten(readColumn(readerOf(bytes), all, using).data) as unknown[];
  const { element } = decoder;
  if (!/^(DECIMAL|TIME(_|$))/.test(element.logical_type?.type ?? element.converted_type ?? '')) return read(decoder);
  const stored = { ...element, logical_type: undefined, converted_type: undefined };
  return mapLeaves(read({ ...decoder, element: stored, utf8: false }), logicalTypeOf(element).value) as unknown[];
}

/** hyparquet knows a leaf by its path joined with dots, so a name's own dots must not look like those. */
function escaped(path: readonly string[]): string[] {
  return path.map((name) => name.replaceAll('.', '\0'));
}

function withEscapedPaths(field: SchemaTree): SchemaTree {
  return { ...field, path: escaped(field.path), children: field.children.map(withEscapedPaths) };
}

/** The field's value in each row. `chunks` are those of its own leaves. */
export function nestedValues(
  { parents, field }: ParquetField,
  chunks: readonly ParquetChunk[],
  bytes: readonly Uint8Array[],
  rows: number,
): unknown[] {
  const top = parents.reduceRight(
    (inner, element): SchemaTree => ({ element, children: [inner], count: 0, path: inner.path.slice(0, -1) }),
    field,
  );
  const leaves = new Map(
    chunks.map((chunk, index) => [
      escaped(chunk.path ?? []).join('.'),
      leafValues(decoderFor(top, chunk), bytes[index], rows),
    ]),
  );
  if (top.children.length > 0) assembleNested(leaves, withEscapedPaths(top), NESTED_PARSERS);
  const values = leaves.get(escaped(top.path)[0]) as unknown[];
  return field.path
    .slice(1)
    .reduce((outer, name) => outer.map((value) => (value as Record<string, unknown> | null)?.[name] ?? null), values);
}
