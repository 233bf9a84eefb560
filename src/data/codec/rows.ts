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

/** A column that a row lacks is null. */
export function fieldOf(row: Row, name: string): unknown {
  return Object.hasOwn(row, name) ? row[name] : null;
}

/** Gives each row the columns that only others have, as null. It changes the rows. */
export function completeRows(rows: Row[], columns: readonly string[]): Row[] {
  if (!columns.includes(REST)) return rows;
  const names = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) names.add(name);
  for (const row of rows) for (const name of names) if (!Object.hasOwn(row, name)) setField(row, name, null);
  return rows;
}

export function decodeAllRows(records: Uint8Array, columns: readonly string[]): Row[] {
  return completeRows([...decodeRows(records, columns)], columns);
}
