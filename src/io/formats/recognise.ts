// Tells formats apart by their first bytes, since names are often wrong or missing.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: these are the signatures of binary formats
import { MillraceError } from '../../support/errors.js';
import { refusal, SAVE_SHEET } from '../input/damage.js';
import type { InputRequest } from '../input/request.js';
import type { Format } from './format.js';
import { JSON_NAME } from './jsonl/format.js';
import { FORMATS } from './registry.js';

/** What holds files, in any format. */
type Wrapper = 'gzip' | 'zip' | 'tar';

/** Enough to hold a tar header. */
export const SIGNATURE_BYTES = 512;

/** Signatures that are words need a control byte after them, since a CSV header could start the same way. */
const WRAPPERS: [RegExp, Wrapper][] = [
  [/^\x1f\x8b/, 'gzip'],
  [/^.{257}ustar(\0| {2}\0)/s, 'tar'],
  [/^PK(\x03\x04|\x05\x06)/, 'zip'],
];

const piped = (command: string): string => `Unpack it, or pipe it in: ${command} FILE | millrace ... -`;
const EXPORT = 'Export it as CSV or Parquet';

const REFUSED: [signature: RegExp, what: string, advice: string][] = [
  [/^BZh[1-9](1AY&SY|\x17rE8P)/, 'compressed with bzip2', piped('bzip2 -dc')],
  [/^\xfd7zXZ\0/, 'compressed with xz', piped('xz -dc')],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd', piped('zstd -dc')],
  [/^\x04\x22\x4d\x18/, 'compressed with LZ4', piped('lz4 -dc')],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', 'Unpack it first'],
  [/^Rar!\x1a\x07/, 'a RAR archive', 'Unpack it first'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel or other Office document', SAVE_SHEET],
  [/^PARE.*[\0-\x08]/s, 'encrypted Parquet', 'Decrypt it first'],
  [/^ORC.*[\0-\x08]/s, 'an ORC file', EXPORT],
  [/^ARROW1\0/, 'an Arrow file', EXPORT],
  [/^SQLite format 3\0/, 'an SQLite database', 'Export the table as CSV'],
  [/^%PDF-\d/, 'a PDF document', 'Export its data as CSV'],
];

export function isWrapped(head: Buffer): boolean {
  return WRAPPERS.some(([signature]) => signature.test(head.toString('latin1')));
}

/** Undefined for what may be text. */
export function binaryFormat(name: string, head: Buffer): Wrapper | Format['binary'] {
  const start = head.toString('latin1');
  const format =
    WRAPPERS.find(([signature]) => signature.test(start))?.[1] ??
    Object.values(FORMATS).find(({ binary }) => binary?.signature.test(start))?.binary;
  const refused = format ? undefined : REFUSED.find(([signature]) => signature.test(start));
  if (refused) throw refusal(name, refused[1], refused[2]);
  // Such a file is never empty, even if it has no rows. Its start may be lost to zeros, or be all that is left.
  if (!format && /\.(parquet|avro|zip)$/i.test(name) && (head.length < 8 || head[0] === 0))
    throw new MillraceError('data', `${name} is damaged or cut short at its very start. Fetch or write it again.`);
  return format;
}

/** `head` is in UTF-8. */
export function textFormat(name: string, head: Buffer, { options, declared }: InputRequest): Format {
  const { format, delimiter } = options;
  if (declared.format === 'lines' || format === 'lines') return FORMATS.csv;
  if (format === 'csv' || (!format && delimiter !== undefined)) return FORMATS.csv;
  const start = head.toString().trimStart();
  const saysJson = format === 'jsonl' || JSON_NAME.test(name);
  if (/^\[\s*[{[]/.test(start) || (saysJson && start.startsWith('[')))
    throw refusal(name, 'a JSON array', "Turn it into JSON Lines, one object a line: jq -c '.[]' FILE");
  if (/^\{[ \t]*[\r\n]/.test(start))
    throw refusal(name, 'JSON with objects that span lines', 'Put each object on one line: jq -c . FILE');
  if (/^<(\?xml|!doctype html|html)\b/i.test(start)) throw refusal(name, 'XML or a web page', 'Export its data as CSV');
  return format
    ? FORMATS[format]
    : (Object.values(FORMATS).findLast(({ text }) => text?.recognises(name, start)) as Format);
}
