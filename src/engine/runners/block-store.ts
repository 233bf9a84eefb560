import { rmSync } from 'node:fs';
import type { Block, Slice } from '../../data/shuffle/block.js';
import type { SpillOrder } from '../../data/shuffle/block-writer.js';
import { readSlices } from '../../data/shuffle/read-slices.js';
import { discard, MIN_DETACHED_BYTES } from '../../support/bytes.js';
import type { TempFolder } from '../../support/temp-folder.js';
import { MiB } from '../../support/units.js';

/** Results that wait to be encoded are read once, in order. A file does that as fast, so they need not fill the budget. */
const MAX_WAITING_BYTES = 64 * MiB;

/** Accounts for the blocks on this machine. Once those in memory fill its budget, tasks write theirs to files. */
export class BlockStore {
  private held = 0;
  private readonly blocksInFile = new Map<string, number>();
  private readonly spares: ArrayBuffer[] = [];

  constructor(
    private readonly budget: number,
    private readonly slots: number,
    private readonly temp: TempFolder,
  ) {}

  /** For one of `tasks` that share a slot. */
  spillOrder(tasks = 1): SpillOrder {
    const shareOf = (budget: number): number => Math.max(0, budget - this.held) / this.slots / tasks;
    return {
      allowance: shareOf(this.budget),
      waitingAllowance: shareOf(Math.min(this.budget, MAX_WAITING_BYTES)),
      file: this.temp.newFile('spill'),
      spare: this.spares.pop(),
    };
  }

  admit(blocks: readonly Block[]): void {
    for (const { location, bytes } of blocks) {
      if ('file' in location) this.blocksInFile.set(location.file, (this.blocksInFile.get(location.file) ?? 0) + 1);
      else this.held += bytes;
    }
  }

  read(slice: Slice): Uint8Array {
    if ('data' in slice.location) return slice.location.data.subarray(slice.start, slice.end);
    const bytes = Buffer.allocUnsafeSlow(slice.end - slice.start);
    readSlices([slice], bytes);
    return bytes;
  }

  release(blocks: readonly Block[]): void {
    for (const { location, bytes } of blocks) {
      if ('data' in location) {
        this.held -= bytes;
        if (bytes >= MIN_DETACHED_BYTES) this.recycle(location.data.buffer as ArrayBuffer);
      } else if ('file' in location) {
        const left = (this.blocksInFile.get(location.file) ?? 1) - 1;
        this.blocksInFile.set(location.file, left);
        if (left > 0) continue;
        this.blocksInFile.delete(location.file);
        rmSync(location.file, { force: true });
      }
    }
  }

  private recycle(memory: ArrayBuffer): void {
    if (this.spares.length < this.slots) this.spares.push(memory);
    else discard(new Uint8Array(memory));
  }
}
