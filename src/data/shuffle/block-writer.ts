import { closeSync, openSync } from 'node:fs';
import { ownedCopy } from '../../support/bytes.js';
import { fileError } from '../../support/errors.js';
import { writeFully } from '../../support/files.js';
import type { Block, Location } from './block.js';

/** A task keeps `allowance` bytes of its blocks in memory, and writes the rest to `file`. */
export interface SpillOrder {
  readonly allowance: number;
  /** A smaller allowance, for results that only wait to be encoded. */
  readonly waitingAllowance: number;
  readonly file: string;
}

/** Collects the blocks of one task. */
export class BlockWriter {
  readonly blocks: Block[] = [];
  private held = 0;
  private spilled = 0;
  private descriptor: number | undefined;

  constructor(private readonly spill?: SpillOrder) {}

  write(bytes: Uint8Array, description: Omit<Block, 'bytes' | 'location'>, waiting = false): void {
    this.blocks.push({ ...description, bytes: bytes.length, location: this.keep(bytes, waiting) });
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private keep(bytes: Uint8Array, waiting: boolean): Location {
    if (!this.spill || this.held + bytes.length <= (waiting ? this.spill.waitingAllowance : this.spill.allowance)) {
      this.held += bytes.length;
      return { data: ownedCopy(bytes) };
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
