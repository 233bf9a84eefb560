import { MillraceError } from '../../../support/errors.js';
import { quoted, suggestion } from '../../../support/wording.js';
import type { Explanation } from './explanation.js';
import { explanationMermaid } from './mermaid.js';
import { explanationText } from './text.js';

type Printer = (explanation: Explanation) => string;

export const PRINTERS: Record<string, Printer> = {
  text: explanationText,
  json: (explanation) => `${JSON.stringify(explanation, null, 2)}\n`,
  mermaid: explanationMermaid,
};

export function printerFor(format: string): Printer {
  if (Object.hasOwn(PRINTERS, format)) return PRINTERS[format];
  throw new MillraceError(
    'usage',
    `--format cannot be ${quoted(format)}. ${suggestion(format, Object.keys(PRINTERS))}`,
  );
}
