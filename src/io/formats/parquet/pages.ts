// Takes column chunks apart with hyparquet's page decoders, short of the JavaScript values that it would go on to.
import { crc32, gunzipSync } from 'node:zlib';
import type { DecodedArray, SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { parquetHeader, readColumn } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { flatten } from 'hyparquet/src/utils.js';
import { compressors } from 'hyparquet-compressors';
import { dayValue, momentValue } from '../../cells/stored-time.js';
import type { ParquetChunk, ParquetColumn } from './partition.js';

export interface DataPage {
  /** With `indexes`, the values point into the dictionary. */
  readonly kind: 'values' | 'indexes';
  /** They leave out the nulls, which are the rows whose level is 0. */
  readonly values: DecodedArray;
  readonly levels?: readonly number[];
  readonly rows: number;
}

export type StoredPage = DataPage | { readonly kind: 'dictionary'; readonly values: DecodedArray };

type Decoder = Parameters<typeof readDataPage>[2];

/** Node's gzip is faster than the library's, and checks the checksum. */
const DECOMPRESSORS = { ...compressors, GZIP: (input: Uint8Array): Uint8Array => gunzipSync(input) };

const NESTED_PARSERS = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (ticks: bigint) => momentValue(ticks, 1),
  timestampFromMicroseconds: (ticks: bigint) => momentValue(ticks, 1e3),
  timestampFromNanoseconds: (ticks: bigint) => momentValue(ticks, 1e6),
  dateFromDays: dayValue,
};

function decoderFor(field: SchemaTree, { path, codec }: ParquetChunk): Decoder {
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

export function* flatPages({ field, chunks: [chunk] }: ParquetColumn, bytes: Uint8Array): Generator<StoredPage> {
  const decoder = decoderFor(field, chunk);
  const reader = readerOf(bytes);
  while (reader.offset < bytes.length) {
    const header = parquetHeader(reader);
    const packed = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    reader.offset += packed.length;
    if (header.crc !== undefined && crc32(packed) !== header.crc >>> 0) throw new Error("a page's checksum is wrong");
    const unpack = (): Uint8Array => decompressPage(packed, header.uncompressed_page_size, chunk.codec, DECOMPRESSORS);

    const { dictionary_page_header: dictionary, data_page_header: first, data_page_header_v2: second } = header;
    const data = first ?? second;
    if (dictionary) {
      const values = readPlain(readerOf(unpack()), decoder.type, dictionary.num_values, field.element.type_length);
      yield { kind: 'dictionary', values };
    } else if (data) {
      const page = first ? readDataPage(unpack(), first, decoder) : readDataPageV2(packed, header, decoder);
      yield {
        kind: data.encoding.endsWith('_DICTIONARY') ? 'indexes' : 'values',
        values: page.dataPage,
        rows: data.num_values,
        levels: page.dataPage.length < data.num_values ? page.definitionLevels : undefined,
      };
    }
  }
}

/** Lists, maps and structs, a whole row group at a time. */
export function nestedValues({ field, chunks }: ParquetColumn, bytes: readonly Uint8Array[], rows: number): unknown[] {
  const all = { groupStart: 0, selectStart: 0, selectEnd: rows, groupRows: rows };
  const leaves = new Map(
    chunks.map((chunk, index) => {
      const { data } = readColumn(readerOf(bytes[index]), all, decoderFor(field, chunk));
      return [chunk.path.join('.'), flatten(data)];
    }),
  );
  if (field.children.length > 0) assembleNested(leaves, field, NESTED_PARSERS);
  return leaves.get(field.element.name) as unknown[];
}
