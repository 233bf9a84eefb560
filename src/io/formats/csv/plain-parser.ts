import { CsvError, type Options, parse } from 'csv-parse/sync';
import { type Dialect, SPACES } from './form.js';

export interface PlainRecord {
  readonly fields: string[];
  /** Its offsets, with any blank lines before it and with its line end. */
  readonly start: number;
  readonly end: number;
}

/** Parses up to `limit` records with csv-parse, and stops quietly at one that is cut short inside quotes. */
export function parseRecords(bytes: Buffer, { delimiter, quote }: Dialect, limit?: number): PlainRecord[] {
  const records: PlainRecord[] = [];
  const options: Options = {
    delimiter: delimiter === SPACES ? [' ', '\t'] : delimiter,
    quote,
    escape: quote,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_quotes: true,
    relax_column_count: true,
    skip_empty_lines: true,
    to: limit,
    // The empty fields within a run of spaces are dropped, but a quoted one is a cell.
    cast: delimiter === SPACES ? (field, { quoting }) => (field === '' && !quoting ? null : field) : undefined,
    on_record(fields: (string | null)[], { bytes: end }) {
      records.push({ fields: fields.filter((field) => field !== null), start: records.at(-1)?.end ?? 0, end });
      return fields as string[];
    },
  };
  try {
    parse(bytes, options);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  return records;
}

export function isBlank(fields: readonly string[]): boolean {
  return fields.every((field) => field.trim() === '');
}
