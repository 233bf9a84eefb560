import { isRecord } from '../../../support/values.js';
import { parseJson, STRING_OR_NUMBER, syntaxProblem } from '../../cells/json.js';

const LONG_DECIMAL = /^(?=[-\d.e]{17})-?\d+[.e]|^-?[\d.]+e-\d{3}/i;

/** The object on a line, or else what is wrong with the line. */
export function parseLine(line: string): Record<string, unknown> | string {
  try {
    const value = parseJson(line);
    return isRecord(value) ? value : 'the line is JSON, but not an object';
  } catch (error) {
    return `the line is not a whole JSON object (${syntaxProblem(error)})`;
  }
}

/** The line's object with each decimal that a double may round as text, or undefined if it has none. */
export function withLongDecimalsQuoted(line: string, point: string): Record<string, unknown> | undefined {
  if (!/\.\d{5}|\d{12}[.e]|\de-\d{3}/i.test(line)) return undefined;
  const quoted = line.replace(STRING_OR_NUMBER, (token) =>
    LONG_DECIMAL.test(token) ? `"${token.replace('.', point)}"` : token,
  );
  return quoted === line ? undefined : (parseJson(quoted) as Record<string, unknown>);
}
