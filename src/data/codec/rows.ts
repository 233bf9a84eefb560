import { setField } from '../../support/values.js';
import { CellReader } from './cell-reader.js';

export type Row = Record<string, unknown>;

/**
 * The hidden column of rows whose columns are known only once a function has returned them. It holds those
 * objects. Any named columns beside it were added later and take precedence.
 */
export const REST = '\0rest';

/** Decodes records whose cells are `columns`, without the kernel. */
export function* decodeRows(records: Uint8Array, columns: readonly string[]): Generator<Row> {
  const reader = new CellReader(records);
  while (reader.position < records.length) {
    reader.enterRecord();
    let row: Row = {};
    for (const name of columns) {
      if (name === REST) row = { ...(reader.cell() as Row), ...row };
      else setField(row, name, reader.cell());
    }
    yield row;
  }
}
