import type { Block, Slice } from '../../data/shuffle/block.js';
import type { Task, TaskResult } from '../../operators/contract/task.js';

/** Runs tasks somewhere, and keeps the blocks that they write. The driver knows no more of it than this. */
export interface Runner {
  /** How many tasks it runs at once. */
  readonly slots: number;
  /** How many it wants to have been handed, so that it is never idle. It may change as tasks end. */
  readonly window: number;
  /** Rejects only if the task could not be run. One that fails says so in its result. */
  run(task: Task): Promise<TaskResult>;
  read(slice: Slice): Promise<Uint8Array>;
  /** These blocks will not be read again. */
  release(blocks: readonly Block[]): void;
  /** Ends any tasks that are running. */
  close(): Promise<void>;
}
