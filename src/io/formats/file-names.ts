// What the name of a file to write says of its format and compression.
import { basename, extname } from 'node:path';
import { MillraceError } from '../../support/errors.js';
import { listed } from '../../support/wording.js';
import { type Compression, SUFFIXES } from '../archives/compression.js';
import type { FormatName } from './format.js';
import { FORMATS } from './registry.js';

const EXTENSIONS = new Map<string, FormatName>(
  Object.entries(FORMATS).flatMap(([name, { extensions, reader }]) =>
    reader ? extensions.map((extension) => [`.${extension}`, name as FormatName] as const) : [],
  ),
);

export function compressionOf(file: string): Compression | undefined {
  return (['gzip', 'zstd'] as const).find((each) => extname(file).toLowerCase() === SUFFIXES[each]);
}

export function formatOf(file: string, fallback?: FormatName): FormatName {
  const inner = compressionOf(file) ? basename(file, extname(file)) : file;
  const format = EXTENSIONS.get(extname(inner).toLowerCase()) ?? fallback;
  if (format) return format;
  throw new MillraceError(
    'usage',
    `The name ${file} does not show a format that Millrace writes. End it in one of ${listed([...EXTENSIONS.keys()])}, or pass --format.`,
  );
}
