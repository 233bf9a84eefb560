import { MillraceError } from '../support/errors.js';
import { describeValue, isNull } from '../support/values.js';
import { quoted } from '../support/wording.js';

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

export function jsonLines(input: string, rows: readonly object[]): string {
  const refuse = (found: unknown): never => {
    throw new MillraceError(
      'usage',
      `The input ${quoted(input)} needs a list of objects, but has ${describeValue(found)}.`,
    );
  };
  if (!Array.isArray(rows)) refuse(rows);
  return rows
    .map((row) => (typeof row === 'object' && row && !Array.isArray(row) ? `${exactJson(row)}\n` : refuse(row)))
    .join('');
}
