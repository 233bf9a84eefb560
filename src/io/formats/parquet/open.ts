import { grouped } from '../../../support/wording.js';
import { bindFields, checkWidth, Header } from '../../input/bind.js';
import { damageError } from '../../input/damage.js';
import type { DataFile } from '../../input/partition.js';
import type { FileRef } from '../../storage/storage.js';
import { cutRowGroups } from './cut.js';
import { nestedField } from './field-paths.js';
import { readFooter } from './footer.js';
import { isFlat, listTypeOf, logicalTypeOf } from './logical-type.js';

export async function openParquet(file: FileRef): Promise<DataFile> {
  const { name } = file;
  const { fields, groups } = await readFooter(file).catch((error) =>
    Promise.reject(damageError(name, 'Parquet file', error)),
  );
  const header = new Header(fields.map(({ element }) => element.name));
  return {
    name,
    header: header.names,
    unit: 'row',
    firstLine: 0,
    describe: async () => ({
      format: 'Parquet',
      facts: {
        rows: grouped(groups.reduce((sum, { rows }) => sum + rows, 0)),
        'row groups': grouped(groups.length),
        compression: groups[0]?.chunks[0]?.codec.toLowerCase() ?? 'none',
      },
      columns: fields.map((field, place) => ({
        name: header.distinctNames[place],
        type: isFlat(field) ? logicalTypeOf(field.element).type : undefined,
        stored: isFlat(field) ? logicalTypeOf(field.element).stored : listTypeOf(field, 'stored'),
        list: listTypeOf(field),
      })),
    }),
    async cut(request) {
      checkWidth(name, fields.length, request);
      return cutRowGroups(file, { fields, groups }, bindFields(name, fields.map(nestedField), request), request);
    },
  };
}
