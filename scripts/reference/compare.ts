import { parse } from 'csv-parse/sync';

const TOLERANCE = 1e-9;
/** Stricter than `Number`, which would take an empty cell, `0x10` or the word `007` for a number. */
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** Describes the first difference between two CSV texts. Numbers may differ by 1e-9, relative or absolute. */
export function compareCsv(actual: string, expected: string): string | undefined {
  const [actualRows, expectedRows] = [actual, expected].map(parseRows);
  for (let row = 0; row < Math.max(actualRows.length, expectedRows.length); row++) {
    const got = actualRows.at(row);
    const wanted = expectedRows.at(row);
    const place = row === 0 ? 'header' : `row ${row}`;
    if (got === undefined || wanted === undefined || got.length !== wanted.length) {
      return `${place}: expected ${show(wanted)}, got ${show(got)}`;
    }
    const column = wanted.findIndex((cell, index) => !cellsMatch(got[index], cell));
    if (column >= 0) {
      return `${place}, column ${expectedRows[0][column]}: expected ${show(wanted[column])}, got ${show(got[column])}`;
    }
  }
  return undefined;
}

function parseRows(text: string): string[][] {
  return parse(text, { relax_column_count: true, record_delimiter: ['\r\n', '\n'] });
}

function cellsMatch(actual: string, expected: string): boolean {
  if (actual === expected) return true;
  if (!NUMBER.test(actual) || !NUMBER.test(expected)) return false;
  const wanted = Number(expected);
  return Number.isFinite(wanted) && Math.abs(Number(actual) - wanted) <= TOLERANCE * Math.max(1, Math.abs(wanted));
}

function show(value: string | string[] | undefined): string {
  return value === undefined ? 'no row' : JSON.stringify(value);
}
