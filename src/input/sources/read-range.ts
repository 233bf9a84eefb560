// All random access to archives and binary formats goes through here.
import { MiB } from '../../support/units.js';
import { type FileRef, readLocal } from './local-file.js';

/** The bytes from `start` to `end`, in a buffer of their own. Only a damaged file points outside itself. */
export async function readRange(file: FileRef, start: number, end: number): Promise<Buffer> {
  if (!(start >= 0 && start <= end && end <= file.size)) throw new Error('it points past its own end');
  return readLocal(file, start, end);
}

export async function* streamRange(file: FileRef, start: number, end: number): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += MiB) yield await readRange(file, at, Math.min(at + MiB, end));
}
