import { isNull } from '../support/values.js';

/** Unlike `JSON.stringify`, this keeps bigints, infinities and minus zero. */
function exactJson(value: unknown): string {
  if (isNull(value)) return 'null';
  if (typeof value === 'bigint') return String(value);
  if (Object.is(value, -0)) return '-0';
  if (value === Infinity || value === -Infinity) return value > 0 ? '1e999' : '-1e999';
  if (value instanceof Date) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(exactJson)}]`;
  if (typeof value !== 'object') return JSON.stringify(value) ?? 'null';
  return `{${Object.entries(value as object).map(([key, each]) => `${JSON.stringify(key)}:${exactJson(each)}`)}}`;
}

export function jsonLines(rows: readonly object[]): string {
  return rows.map((row) => `${exactJson(row)}\n`).join('');
}
