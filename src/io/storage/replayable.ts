import { closeSync, openSync, readSync } from 'node:fs';
import { fileError, runEnded } from '../../support/errors.js';
import { writeFully } from '../../support/files.js';
import type { TempFolder } from '../../support/temp-folder.js';
import { MiB } from '../../support/units.js';
import { type ByteSource, streamSource } from './byte-source.js';

/** A pipe that can be read again from its start. It is copied to a file only as far as it has been read. */
export class ReplayablePipe {
  private readonly name: string;
  private readonly chunks: AsyncIterator<Uint8Array>;
  private descriptor: number | undefined;
  private size = 0;
  private copying: Promise<boolean> | undefined;

  constructor(pipe: ByteSource, temp: TempFolder) {
    this.chunks = pipe.open()[Symbol.asyncIterator]();
    this.descriptor = openSync(temp.newFile('input'), 'w+', 0o600);
    this.name = pipe.name;
  }

  /** Each reader needs its own, which counts its progress. */
  source(): ByteSource {
    return streamSource(this.name, true, () => this.replay());
  }

  close(): void {
    closeSync(this.copy);
    this.descriptor = undefined;
  }

  private get copy(): number {
    if (this.descriptor === undefined) throw runEnded();
    return this.descriptor;
  }

  private async *replay(): AsyncGenerator<Uint8Array> {
    for (let at = 0; ; ) {
      if (at === this.size) {
        this.copying ??= this.copyMore();
        if (!(await this.copying)) return;
      }
      const bytes = Buffer.allocUnsafe(Math.min(this.size - at, MiB));
      const length = readSync(this.copy, bytes, 0, bytes.length, at);
      at += length;
      yield bytes.subarray(0, length);
    }
  }

  /** False at the end of the pipe. */
  private async copyMore(): Promise<boolean> {
    const { done, value } = await this.chunks.next();
    if (done) return false;
    try {
      writeFully(this.copy, value);
    } catch (error) {
      throw fileError('keep a copy of', this.name, error);
    }
    this.size += value.length;
    this.copying = undefined;
    return true;
  }
}
