import { type BigIntStats, closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { fileError } from '../../../support/errors.js';
import { MiB } from '../../../support/units.js';
import type { FileRef } from '../storage.js';
import { changedError } from '../storage.js';

export function stampOf({ size, mtimeNs, ino }: BigIntStats): string {
  return `${ino} ${size} ${mtimeNs}`;
}

export async function isLocalUnchanged(file: FileRef): Promise<boolean> {
  try {
    return stampOf(statSync(file.path, { bigint: true })) === file.stamp;
  } catch {
    return false;
  }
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

export function readLocal(file: FileRef, start: number, end: number, room?: Buffer): Buffer {
  const bytes = room?.subarray(0, end - start) ?? Buffer.allocUnsafeSlow(end - start);
  const open = new OpenFile(file);
  try {
    open.read(bytes, 0, bytes.length, start);
  } finally {
    open.close();
  }
  return bytes;
}

export async function* streamLocal(file: FileRef, start: number, end: number): AsyncGenerator<Buffer> {
  if (end - start <= MiB) return yield readLocal(file, start, end);
  try {
    yield* createReadStream(file.path, { start, end: end - 1, highWaterMark: MiB });
  } catch (error) {
    throw fileError('read', file.name, error);
  }
}
