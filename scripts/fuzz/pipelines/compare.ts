// Compares the rows that the engine returned with the interpreter's, and the files that it wrote with those rows.
import { isDeepStrictEqual } from 'node:util';
import { parse } from 'csv-parse/sync';
import { rowOf, type Table } from './table.js';
import { isNull, isObject, type Row, show, showRow } from './values.js';
import { Loose } from './verdicts.js';

function cell(row: Row, column: string): unknown {
  return Object.hasOwn(row, column) ? row[column] : null;
}

/** How the rows differ from those expected, if they do. */
export function rowsDifference(expected: Table, rows: Row[]): string | undefined {
  if (rows.length !== expected.rows.length) return `has ${rows.length} rows, not ${expected.rows.length}`;
  const names = show(Object.keys(rowOf(expected.columns, () => null)));
  const odd = rows.find(
    (row) => Object.getPrototypeOf(row) !== Object.prototype || (!expected.open && show(Object.keys(row)) !== names),
  );
  if (odd) return `has a row that is not a plain object with the columns ${expected.columns}: ${show(odd)}`;

  const loose = expected.columns.filter((column) => expected.rows.some((row) => row[column] instanceof Loose));
  const byExactCells = (list: Row[]): { row: Row; text: string }[] =>
    list
      .map((row) => ({ row, text: showRow({ ...row, ...rowOf(loose, () => null) }) }))
      .sort((a, b) => (a.text < b.text ? -1 : 1));
  const fits = (wanted: unknown, value: unknown): boolean =>
    wanted instanceof Loose ? wanted.accepts(value) : show(wanted) === show(value);
  let start = 0;
  for (const run of expected.runs) {
    const found = byExactCells(rows.slice(start, start + run.length));
    for (const [index, { row, text }] of byExactCells(run).entries()) {
      if (text !== found[index].text || !loose.every((column) => fits(row[column], cell(found[index].row, column))))
        return `has the row\n  ${showRow(found[index].row)}\nin place of\n  ${showRow(row)}`;
    }
    start += run.length;
  }
  return undefined;
}

function listOf(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || value instanceof Set || ArrayBuffer.isView(value)
    ? Array.from(value as unknown[])
    : undefined;
}

/** A value as `JSON.parse` should find it. The sign of a zero is not specified in text. */
function asJson(value: unknown): unknown {
  if (isNull(value)) return null;
  if (value instanceof Date) return value.toISOString();
  if (!isObject(value)) return typeof value === 'number' || typeof value === 'bigint' ? Number(value) + 0 : value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return listOf(value)?.map(asJson) ?? Object.fromEntries(entries.map(([key, item]) => [key, asJson(item)]));
}

function parseJson(text: string): unknown {
  return JSON.parse(text, (_, value) => (value === 0 ? 0 : value));
}

/** Any number may be written as a time, which is never later than the number, and is right to the microsecond. */
function isTimeOf(value: unknown, text: unknown): boolean {
  if (typeof value !== 'number' || typeof text !== 'string') return false;
  if (Math.abs(value) > 8.64e15) return text === String(value);
  if (/^[-+\d]+-\d\d-\d\d$/.test(text)) return Date.parse(text) === value;
  const [, milliseconds, finer] = /^(.*T.*\.\d{3})(\d*)Z$/.exec(text) ?? [];
  const error = Math.abs(value - Math.floor(value) - Number(`0.${finer}`));
  return Date.parse(`${milliseconds}Z`) === Math.floor(value) && error < 0.0011 + Math.abs(value) * 2 ** -52;
}

/** Any number may be written as a decimal, with zeros after its last digit. */
function isDecimalOf(value: unknown, text: string): boolean {
  return /^-?\d+\.\d\d?$/.test(text) && Number(text) === value;
}

function isJsonOf(value: unknown, found: unknown): boolean {
  if (isDeepStrictEqual(found, asJson(value)) || isTimeOf(value instanceof Date ? value.getTime() : value, found))
    return true;
  const list = listOf(value);
  return Array.isArray(found) && list?.length === found.length && list.every((item, at) => isJsonOf(item, found[at]));
}

function isCsvOf(value: unknown, text: string): boolean {
  if (isNull(value)) return text === '';
  if (value instanceof Date) return isTimeOf(value.getTime(), text);
  if (!isObject(value))
    return text === String(value).toWellFormed() || isTimeOf(value, text) || isDecimalOf(value, text);
  const list = listOf(value);
  if (!list) return isJsonOf(value, parseJson(text));
  // No value here has a semicolon of its own. A list within the list is JSON.
  const items = list.length === 0 && text === '' ? [] : text.split(';');
  const isItem = (item: unknown, at: number): boolean =>
    listOf(item) ? isJsonOf(item, parseJson(items[at])) : isCsvOf(item, items[at]);
  return items.length === list.length && list.every(isItem);
}

function isJsonTextOf(value: unknown, text: string): boolean {
  try {
    return isDeepStrictEqual(parseJson(text), asJson(value));
  } catch {
    return false;
  }
}

/** How a file differs from the rows that the same run returns, if it does. With `hasJson`, a column may be `json()`. */
export function fileDifference(
  rows: Row[],
  format: 'csv' | 'jsonl',
  text: string,
  hasJson = false,
): string | undefined {
  // Rows with no columns have no form in CSV.
  if (format === 'csv' && rows.every((row) => Object.keys(row).length === 0)) return undefined;
  const lines = text.split('\n').slice(0, -1);
  const [header, ...records]: string[][] = format === 'csv' ? parse(text, { record_delimiter: '\n' }) : [];
  const written =
    format === 'csv'
      ? records.map((cells) => rowOf(header, (name) => cells[header.indexOf(name)]))
      : (lines.map(parseJson) as Row[]);
  if (written.length !== rows.length) return `has ${written.length} rows in its file, not ${rows.length}`;
  for (const [index, row] of rows.entries()) {
    for (const column of Object.keys({ ...row, ...written[index] })) {
      const [value, found] = [cell(row, column), cell(written[index], column)];
      const hasDigits = (): boolean => typeof value !== 'bigint' || lines[index].includes(`:${value}`);
      if (hasJson && format === 'csv' && isJsonTextOf(value, found as string)) continue;
      const agrees = format === 'csv' ? isCsvOf(value, found as string) : isJsonOf(value, found) && hasDigits();
      if (!agrees) return `has ${show(found)} in its file for ${show(value)}, in the column ${column}`;
    }
  }
  return undefined;
}
