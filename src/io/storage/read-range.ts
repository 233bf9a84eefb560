// Reads a file wherever it is. The code for URLs is loaded only for a file that has one.
import { MiB } from '../../support/units.js';
import { checkLocalUnchanged, type FileRef, isRemote, readLocal, streamLocal } from './local/read.js';

function remote(): Promise<typeof import('./http/ranges.js')> {
  return import('./http/ranges.js');
}

/** Only a damaged file points outside itself. */
function checkRange(file: FileRef, start: number, end: number): void {
  if (!(start >= 0 && start <= end && end <= file.size)) throw new Error('it points past its own end');
}

/** The bytes from `start` to `end`, in a buffer of their own. */
export async function readRange(file: FileRef, start: number, end: number): Promise<Buffer> {
  checkRange(file, start, end);
  return isRemote(file) ? (await remote()).readRemote(file, start, end) : readLocal(file, start, end);
}

export async function* streamRange(file: FileRef, start: number, end: number): AsyncGenerator<Buffer> {
  checkRange(file, start, end);
  if (isRemote(file)) return yield* (await remote()).streamRemoteRange(file, start, end);
  for (let at = start; at < end; at += MiB) yield readLocal(file, at, Math.min(at + MiB, end));
}

export async function* streamFile(file: FileRef): AsyncGenerator<Uint8Array> {
  yield* isRemote(file) ? (await remote()).streamRemote(file) : streamLocal(file);
}

export async function checkUnchanged(files: readonly FileRef[]): Promise<void> {
  for (const file of files) if (!isRemote(file)) checkLocalUnchanged(file);
  if (files.some(isRemote)) await (await remote()).checkRemoteUnchanged(files.filter(isRemote));
}
