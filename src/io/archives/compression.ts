// How results are compressed. A text file is compressed block by block, in the workers: gzip members and zstd
// frames that follow one another are one valid file.
import type { ByteSink } from '../storage/storage.js';
import { loadZstd } from './zstd.js';

export type Compression = 'none' | 'snappy' | 'gzip' | 'zstd';
export type Compressor = (bytes: Uint8Array) => Uint8Array;

/** What a text file's name ends in, for each compression that it can have. */
export const SUFFIXES: Partial<Record<Compression, string>> = { none: '', gzip: '.gz', zstd: '.zst' };

/** Where a gzip header names the system that wrote it, and the value for an unknown one. */
const [GZIP_SYSTEM_AT, UNKNOWN_SYSTEM] = [9, 255];

export async function loadCompressor(compression: Compression | undefined): Promise<Compressor | undefined> {
  if (compression === 'zstd') return (await loadZstd()).compress;
  if (compression !== 'gzip') return undefined;
  const { gzipSync } = await import('node:zlib');
  return (bytes) => gzipSync(bytes).fill(UNKNOWN_SYSTEM, GZIP_SYSTEM_AT, GZIP_SYSTEM_AT + 1);
}

export function compressing(sink: ByteSink, compress: Compressor | undefined): ByteSink {
  return compress ? { write: (bytes) => sink.write(compress(bytes)) } : sink;
}
