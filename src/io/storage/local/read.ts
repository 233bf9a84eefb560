import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { fileError, MillraceError } from '../../../support/errors.js';
import { KiB, MiB } from '../../../support/units.js';

/** A file that any task can read at any offset, as it was when the run began. */
export interface FileRef {
  readonly name: string;
  readonly path: string;
  readonly size: number;
  /** Differs once the file has been changed or replaced. */
  readonly stamp: string;
  /** Present if it is remote. Unlike `name` and `path`, it may hold credentials, and must never be shown. */
  readonly url?: string;
}

export type RemoteFile = FileRef & { readonly url: string };

export function isRemote(file: FileRef): file is RemoteFile {
  return file.url !== undefined;
}

export const HEAD_BYTES = 64 * KiB;

export function stampOf(path: string): string {
  const { size, mtimeNs, ino } = statSync(path, { bigint: true });
  return `${ino} ${size} ${mtimeNs}`;
}

export function changedError(file: Pick<FileRef, 'name'>): MillraceError {
  return new MillraceError(
    'data',
    `${file.name} changed while it was being read. Run the job again once the file is complete.`,
  );
}

export function checkLocalUnchanged(file: FileRef): void {
  let stamp: string | undefined;
  try {
    stamp = stampOf(file.path);
  } catch {}
  if (stamp !== file.stamp) throw changedError(file);
}

export class OpenFile {
  private readonly descriptor: number;

  constructor(private readonly file: FileRef) {
    try {
      this.descriptor = openSync(file.path, 'r');
    } catch (error) {
      throw fileError('read', file.name, error);
    }
  }

  /** Reads exactly `length` bytes. */
  read(target: Uint8Array, offset: number, length: number, position: number): number {
    for (let done = 0; done < length; ) {
      let read: number;
      try {
        read = readSync(this.descriptor, target, offset + done, length - done, position + done);
      } catch (error) {
        throw fileError('read', this.file.name, error);
      }
      if (read === 0) throw changedError(this.file);
      done += read;
    }
    return length;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

export function readLocal(file: FileRef, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(end - start);
  const open = new OpenFile(file);
  try {
    open.read(bytes, 0, bytes.length, start);
  } finally {
    open.close();
  }
  return bytes;
}

/** The top comes at once and alone, since that is all that is wanted of most files. */
export async function* streamLocal(file: FileRef): AsyncGenerator<Uint8Array> {
  yield readLocal(file, 0, Math.min(file.size, HEAD_BYTES));
  if (file.size <= HEAD_BYTES) return;
  try {
    yield* createReadStream(file.path, { start: HEAD_BYTES, end: file.size - 1, highWaterMark: MiB });
  } catch (error) {
    throw fileError('read', file.name, error);
  }
}
