import { type FileMetaData, parquetMetadataAsync, parquetSchema, type RowGroup, type SchemaTree } from 'hyparquet';
import { grouped } from '../../../support/wording.js';
import { bindByName, checkWidth, Header } from '../../input/bind.js';
import { damageError, refusal } from '../../input/damage.js';
import type { DataFile, PlannedPartition } from '../../input/partition.js';
import { readRange } from '../../storage/files.js';
import type { FileRef } from '../../storage/storage.js';
import { isFlat, listTypeOf, logicalTypeOf } from './logical-type.js';
import type { ParquetColumn, ParquetPartition } from './partition.js';

async function readFooter(file: FileRef): Promise<{ metadata: FileMetaData; fields: SchemaTree[] }> {
  const slice = async (start: number, end = file.size): Promise<ArrayBuffer> =>
    (await readRange(file, start, end)).buffer as ArrayBuffer;
  try {
    const metadata = await parquetMetadataAsync({ byteLength: file.size, slice }, { geoparquet: false });
    if (metadata.schema.slice(1).some(({ name }) => name === undefined)) throw new Error('a column has no name');
    return { metadata, fields: parquetSchema(metadata).children };
  } catch (error) {
    throw damageError(file.name, 'Parquet file', error);
  }
}

function columnIn(group: RowGroup, field: SchemaTree, file: FileRef): ParquetColumn {
  const chunks = group.columns.flatMap(({ meta_data: chunk, file_path }) => {
    if (chunk?.path_in_schema[0] !== field.element.name) return [];
    if (file_path || chunk.codec === 'LZO')
      throw refusal(
        file.name,
        `Parquet with ${file_path ? 'its data in other files' : 'LZO'}`,
        'Write it again without',
      );
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    return { path: chunk.path_in_schema, codec: chunk.codec, start, end: start + Number(chunk.total_compressed_size) };
  });
  return { field, chunks };
}

export async function openParquet(file: FileRef): Promise<DataFile> {
  const { metadata, fields } = await readFooter(file);
  const { name } = file;
  const header = new Header(fields.map(({ element }) => element.name));
  const groups = metadata.row_groups.filter((group) => group.num_rows > 0n);
  return {
    name,
    header: header.names,
    unit: 'row',
    firstLine: 0,
    describe: async () => ({
      format: 'Parquet',
      facts: {
        rows: grouped(Number(metadata.num_rows)),
        'row groups': grouped(groups.length),
        compression: groups[0]?.columns[0]?.meta_data?.codec.toLowerCase() ?? 'none',
      },
      columns: fields.map((field, place) => ({
        name: header.distinctNames[place],
        type: isFlat(field) ? logicalTypeOf(field.element).type : undefined,
        list: listTypeOf(field),
      })),
    }),
    async cut(request) {
      checkWidth(name, fields.length, request);
      const places = fields.length === 0 ? [] : bindByName(name, name, header, request);
      return groups.map((group): PlannedPartition => {
        const rows = Number(group.num_rows);
        const columns = places.map((place) => (place < 0 ? undefined : columnIn(group, fields[place], file)));
        const partition: ParquetPartition = {
          format: 'parquet',
          file,
          rows,
          columns,
          dateFormat: request.options.dateFormat,
        };
        return {
          partition,
          weight: Math.round((file.size * rows) / Number(metadata.num_rows)),
        };
      });
    },
  };
}
