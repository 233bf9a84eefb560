// A binary format compresses within its file, and a text format is compressed whole.
import { MillraceError } from '../../support/errors.js';
import { listed, quoted } from '../../support/wording.js';
import { type Compression, type Compressor, loadCompressor, SUFFIXES } from '../archives/compression.js';
import type { Format, FormatName } from './format.js';
import { FORMATS } from './registry.js';

function compressionsOf({ binary, text }: Format): string[] {
  return binary ? ['snappy', 'gzip', 'zstd', 'none'] : text ? ['gzip', 'zstd', 'none'] : ['none'];
}

export function checkCompression(format: FormatName | undefined, compression: string | undefined): void {
  if (compression === undefined) return;
  if (format === undefined) throw new MillraceError('usage', '`compression` is for files, so it needs `output`.');
  const known = compressionsOf(FORMATS[format]);
  if (!known.includes(compression))
    throw new MillraceError(
      'usage',
      `For ${format}, --compression takes ${listed(known)}, not ${quoted(compression)}.`,
    );
}

/** Undefined unless the format's bytes are to be compressed whole. */
export async function outerCompressor(format: Format, compression?: Compression): Promise<Compressor | undefined> {
  return format.binary ? undefined : loadCompressor(compression);
}

/** With the dot, as in `.csv.gz`. */
export function extensionOf(format: Format, compression: Compression = 'none'): string {
  return `.${format.extensions[0]}${format.binary ? '' : SUFFIXES[compression]}`;
}
