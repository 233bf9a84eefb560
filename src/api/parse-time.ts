import { compileDatePattern, dateParser, isDateOrder } from '../io/cells/dates.js';
import { wrongArgument } from '../support/arguments.js';

type Parser = (text: string) => number | null;

const parsers = new Map<string | undefined, Parser>();

function createParser(format: string | undefined): Parser {
  if (format !== undefined && (typeof format !== 'string' || !(isDateOrder(format) || compileDatePattern(format))))
    throw wrongArgument('parseTime', 'a pattern with a year, a month and a day, such as DD/MM/YYYY HH:mm', format);
  const parse = dateParser({ dateFormat: format });
  // The lines of a log come in runs with the same time.
  let lastText = '';
  let lastTime: number | null = null;
  return (text) => {
    if (text === lastText) return lastTime;
    const time = parse(text.trim());
    [lastText, lastTime] = [text, typeof time === 'number' ? time : null];
    return lastTime;
  };
}

/**
 * Reads text as a `timestamp()` column would, and gives milliseconds since 1970-01-01 UTC, or null if it is no time.
 * `format` is that of `--date-format`. Text without an offset is taken as UTC.
 */
export function parseTime(text: string | null | undefined, format?: string): number | null {
  let parser = parsers.get(format);
  if (!parser) {
    parser = createParser(format);
    parsers.set(format, parser);
  }
  if (text === null || text === undefined) return null;
  if (typeof text !== 'string') throw wrongArgument('parseTime', 'text', text);
  return parser(text);
}
