import { statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { fileError } from '../../support/errors.js';
import type { TempFolder } from '../../support/temp-folder.js';
import type { ByteSource } from './byte-source.js';
import { stampOf } from './local/read.js';
import type { FileRef } from './storage.js';

/** A file with the source's bytes. One that is only a stream is copied, under a name that is not its own. */
export async function asFile(source: ByteSource, bytes: AsyncIterable<Uint8Array>, temp: TempFolder): Promise<FileRef> {
  if (source.file && !source.gzipped) return source.file;
  const path = temp.newFile('input');
  await writeFile(path, bytes).catch((error) => Promise.reject(fileError('keep a copy of', source.name, error)));
  const stats = statSync(path, { bigint: true });
  return { name: source.name, path, size: Number(stats.size), stamp: stampOf(stats) };
}
