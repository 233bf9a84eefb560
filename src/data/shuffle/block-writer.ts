import { closeSync, openSync } from 'node:fs';
import { copyInto, discard, MIN_DETACHED_BYTES, ownedCopy } from '../../support/bytes.js';
import { fileError } from '../../support/errors.js';
import { writeFully } from '../../support/files.js';
import type { Block, Location } from './block.js';

/** A task keeps `allowance` bytes of its blocks in memory, and writes the rest to `file`. */
export interface SpillOrder {
  readonly allowance: number;
  /** A smaller allowance, for results that only wait to be encoded. */
  readonly waitingAllowance: number;
  readonly file: string;
  /** The memory of blocks that have been released. Fresh memory costs several times what copying into it does. */
  readonly spares?: readonly ArrayBuffer[];
}

/** A large block gets this much more memory than it needs, so that the next one is likely to fit there too. */
const HEADROOM = 1 / 8;

/** Collects the blocks of one task. */
export class BlockWriter {
  readonly blocks: Block[] = [];
  private held = 0;
  private spilled = 0;
  private descriptor: number | undefined;
  private readonly spares: ArrayBuffer[];

  constructor(private readonly spill?: SpillOrder) {
    this.spares = [...(spill?.spares ?? [])];
  }

  write(bytes: Uint8Array, description: Omit<Block, 'bytes' | 'location'>, waiting = false): void {
    this.blocks.push({ ...description, bytes: bytes.length, location: this.keep(bytes, waiting) });
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    for (const spare of this.spares.splice(0)) discard(new Uint8Array(spare));
  }

  private copyOf(bytes: Uint8Array): Buffer {
    const { length } = bytes;
    if (length < MIN_DETACHED_BYTES) return ownedCopy(bytes);
    const fitting = this.spares.findIndex(
      ({ byteLength }) => byteLength >= length && byteLength <= length * (1 + 2 * HEADROOM),
    );
    const [memory] =
      fitting < 0
        ? [Buffer.allocUnsafeSlow(Math.ceil(length * (1 + HEADROOM))).buffer]
        : this.spares.splice(fitting, 1);
    const copy = Buffer.from(memory, 0, length);
    copyInto(copy, 0, bytes);
    return copy;
  }

  private keep(bytes: Uint8Array, waiting: boolean): Location {
    if (!this.spill || this.held + bytes.length <= (waiting ? this.spill.waitingAllowance : this.spill.allowance)) {
      this.held += bytes.length;
      return { data: this.copyOf(bytes) };
    }
    const { file } = this.spill;
    try {
      this.descriptor ??= openSync(file, 'w', 0o600);
      writeFully(this.descriptor, bytes);
    } catch (error) {
      const failure = fileError('write the temporary file', file, error);
      failure.message += ' Free some space, or choose another --temp-dir.';
      throw failure;
    }
    this.spilled += bytes.length;
    return { file, offset: this.spilled - bytes.length };
  }
}
