import type { FileMetaData, SchemaTree } from 'hyparquet';
import { parquetMetadataAsync, parquetSchema } from 'hyparquet/src/metadata.js';
import { grouped } from '../../../support/wording.js';
import { bindByName, checkWidth, Header } from '../../input/bind.js';
import { damageError } from '../../input/damage.js';
import type { DataFile } from '../../input/partition.js';
import { readRange } from '../../storage/files.js';
import type { FileRef } from '../../storage/storage.js';
import { cutRowGroups } from './cut.js';
import { isFlat, listTypeOf, logicalTypeOf } from './logical-type.js';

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
      const bound = places.map((place) => (place < 0 ? undefined : fields[place]));
      return cutRowGroups(file, groups, bound, request);
    },
  };
}
