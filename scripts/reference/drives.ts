import { findColumn, inputFiles, readHeader } from './files.js';
import type { Strings } from './job.js';
import { list, number, oneOf } from './params.js';
import { literals, readCsv } from './sql.js';

const TYPES = {
  date: 'DATE',
  serial_number: 'VARCHAR',
  model: 'VARCHAR',
  failure: 'INTEGER',
  vault_id: 'INTEGER',
  s194_temperature_celsius: 'DOUBLE',
};

type Column = keyof typeof TYPES;

/** A subquery of the named drive columns. An `optional` one is null where a file lacks it. */
export async function scanDrives(inputs: Strings, required: Column[], optional: Column[] = []): Promise<string> {
  // Backblaze's columns change over the years, so only neighbours with the same header share a scan.
  const batches: { header: string[]; files: string[] }[] = [];
  for (const file of inputFiles(inputs, 'drives')) {
    const header = await readHeader(file);
    const last = batches.at(-1);
    if (last?.header.join() === header.join()) last.files.push(file);
    else batches.push({ header, files: [file] });
  }

  const scans = batches.map(({ header, files }) => {
    const types = Object.fromEntries(header.map((name) => [name, 'VARCHAR']));
    // Reading its own name as null lets a typed column pass over a repeated header without hiding other bad rows.
    const nulls = [''];
    const selected = [...required, ...optional].map((column) => {
      const name = findColumn(header, column);
      if (name === undefined) {
        if (required.includes(column)) throw new Error(`${files[0]} has no column ${column}`);
        return `NULL::${TYPES[column]} AS ${column}`;
      }
      types[name] = TYPES[column];
      if (TYPES[column] !== 'VARCHAR') nulls.push(name);
      return `${name} AS ${column}`;
    });
    return `SELECT ${selected.join(', ')} FROM ${readCsv(files, types, `header = true, nullstr = ${literals(nulls)}`)}`;
  });
  return `(${scans.join(' UNION ALL ')})`;
}

/** A condition on `vault_id`, from a list of ids and inclusive ranges. An empty list keeps every vault. */
export function vaultFilter(vaults: string): string {
  const conditions = list(vaults).map((item) => {
    const [first, last = first] = item.split('-').map(number);
    return `vault_id BETWEEN ${first} AND ${last}`;
  });
  return conditions.length === 0 ? 'vault_id IS NOT NULL' : `(${conditions.join(' OR ')})`;
}

/** One output per window. `query` is given the window start of a `date` in the table `daily`, which has every day. */
export function perWindow(params: Strings, query: (windowStart: string) => string): Strings {
  const firstDay = '(SELECT min(date) FROM daily)';
  const origin = oneOf(params.origin, ['first-day', 'epoch']) === 'epoch' ? "DATE '1970-01-01'" : firstDay;

  function windowStart(window: string): string {
    if (window === 'all') return firstDay;
    if (!/^[1-9]\d*d$/.test(window)) throw new Error(`Expected a window such as 3d or all, not "${window}"`);
    return `date - ((date - ${origin}) % ${Number.parseInt(window, 10)})::INTEGER`;
  }

  return Object.fromEntries(list(params.windows).map((window) => [window, query(windowStart(window))]));
}
