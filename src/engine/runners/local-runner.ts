import type { Block, Slice } from '../../data/shuffle/block.js';
import type { Task, TaskResult } from '../../operators/contract/task.js';
import type { BlockStore } from './block-store.js';
import type { Runner } from './runner.js';

/** A runner whose blocks stay on this machine. */
export abstract class LocalRunner implements Runner {
  abstract readonly slots: number;
  abstract readonly window: number;

  constructor(protected readonly store: BlockStore) {}

  abstract run(task: Task): Promise<TaskResult>;
  abstract close(): Promise<void>;

  async read(slice: Slice): Promise<Uint8Array> {
    return this.store.read(slice);
  }

  release(blocks: readonly Block[]): void {
    this.store.release(blocks);
  }
}
