import { oneOf, wholeNumber, wrongOption } from '../../support/option-checks.js';
import { compileDatePattern, isDateOrder } from '../cells/dates.js';
import { encodingNamed } from '../formats/text/encoding.js';
import type { ReadOptions } from './options.js';

export function checkReadOptions(read: ReadOptions = {}): ReadOptions {
  const { delimiter, quote, dateFormat, skipRows } = read;
  if (
    delimiter !== undefined &&
    (delimiter === '' || /[\r\n]/.test(delimiter) || delimiter.includes(quote === false ? '\n' : (quote ?? '"')))
  ) {
    throw wrongOption('delimiter', delimiter, 'at least one character, and neither a line end nor the quote');
  }
  if (typeof quote === 'string' && !/^[!-~]$/.test(quote))
    throw wrongOption('quote', quote, 'one ASCII character, or none');
  if (dateFormat !== undefined && !isDateOrder(dateFormat) && !compileDatePattern(dateFormat)) {
    throw wrongOption('date-format', dateFormat, 'day-first, month-first, or a pattern such as DD/MM/YYYY');
  }
  if (read.encoding !== undefined) encodingNamed(read.encoding);
  oneOf('decimal', read.decimal, ['.', ',']);
  oneOf('input-format', read.format, ['csv', 'jsonl', 'lines']);
  return { ...read, skipRows: skipRows === undefined ? undefined : wholeNumber('skip-rows', skipRows, 0) };
}
