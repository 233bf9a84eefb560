import { isRecord, setField } from '../../../support/values.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^(-?\d{16,})(\.0+)?$/;
const LONG_DECIMAL = /^(?=[-\d.]{17})-?\d+\.\d+$/;
const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|\b(?:NaN|Infinity)\b/g;
const IN_JSON: Record<string, string> = { NaN: 'null', Infinity: '1e999' };

/** Python writes NaN and Infinity, which JSON lacks. */
function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return JSON.parse(line.replace(STRING_OR_NON_FINITE, (token) => IN_JSON[token] ?? token));
  }
}

/** The object on a line, or else what is wrong with the line. */
export function parseLine(line: string): Record<string, unknown> | string {
  try {
    const value = parseJson(line);
    return isRecord(value) ? value : 'the line is JSON, but not an object';
  } catch (error) {
    return `the line is not a whole JSON object (${(error as Error).message.replace(/, .* is not valid JSON$/s, '')})`;
  }
}

/** The line's object with each decimal that a double may round as text, or undefined if it has none. */
export function withLongDecimalsQuoted(line: string, point: string): Record<string, unknown> | undefined {
  if (!/\.\d{5}|\d{12}\./.test(line)) return undefined;
  const quoted = line.replace(STRING_OR_NUMBER, (token) =>
    LONG_DECIMAL.test(token) ? `"${token.replace('.', point)}"` : token,
  );
  return quoted === line ? undefined : (parseJson(quoted) as Record<string, unknown>);
}

/** Whether `JSON.parse` may have rounded an integer in this value. */
export function mayBeRounded(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return typeof value === 'object' && value !== null && Object.values(value).some(mayBeRounded);
}

function restore(rounded: Record<string, unknown>, spelt: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(rounded)) {
    if (!mayBeRounded(value)) continue;
    if (typeof value === 'object') restore(value as Record<string, unknown>, spelt[key] as Record<string, unknown>);
    else if (typeof spelt[key] === 'string') setField(rounded, key, BigInt(spelt[key]));
  }
}

/** Turns the rounded integers in a line's object into exact bigints, by parsing it again with their digits quoted. */
export function restoreIntegers(record: Record<string, unknown>, line: string): void {
  const quoted = line.replace(STRING_OR_NUMBER, (token) => token.replace(LONG_INTEGER, '"$1"'));
  restore(record, parseJson(quoted) as Record<string, unknown>);
}
