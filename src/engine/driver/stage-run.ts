import { sizeOf } from '../../data/shuffle/block.js';
import type { LineLocator } from '../../io/sources/row-source.js';
import { allSteps } from '../../operators/contract/plan.js';
import type { Task, TaskInput, TaskResult } from '../../operators/contract/task.js';
import { isMillraceError, MillraceError } from '../../support/errors.js';
import { inOrder } from '../../support/in-order.js';
import type { Runner } from '../runners/runner.js';
import type { Exchanges } from './exchanges.js';
import { failureError } from './failures.js';
import type { Recorder } from './recorder.js';

/** One run of one stage: starts its tasks, and takes in their results. */
export class StageRun {
  /** Whether all that it writes goes straight to a program that takes rows as they come. */
  readonly live: boolean;
  private readonly title: string;

  constructor(
    private readonly common: Omit<Task, keyof TaskInput>,
    private readonly runner: Runner,
    private readonly exchanges: Exchanges,
    private readonly recorder: Recorder,
  ) {
    this.title = `stage ${common.stage.id} (${common.stage.name})`;
    // A join that has been sent its table shuffles nothing.
    this.live = [...allSteps(common.stage.steps)].every(
      ({ target, table }) =>
        !target || exchanges.isLive(target.exchange) || common.tables.some(({ exchange }) => exchange === table?.id),
    );
  }

  /** How many tasks may be under way or waiting to be accepted. */
  readonly windowFor = (heavy = false): number =>
    Math.min(this.runner.window, heavy || this.live ? this.runner.slots + 1 : Infinity);

  async start(input: TaskInput, file?: string): Promise<TaskResult> {
    try {
      return await this.runner.run({ ...this.common, ...input });
    } catch (error) {
      if (!isMillraceError(error)) throw error;
      throw new MillraceError(
        error.kind,
        `A task of ${this.title}${file ? ` on ${file}` : ''} failed. ${error.message}`,
        { cause: error.cause },
      );
    }
  }

  async accept(result: TaskResult, bytesIn: number, locate?: LineLocator): Promise<void> {
    if (result.failure) throw failureError(result.failure, this.title, this.common.setup.module || undefined, locate);
    this.recorder.addTask(result, bytesIn);
    await this.exchanges.add(result.blocks);
  }

  /** For a partition that started in the wrong locate: its rows, errors and counters all go. */
  discard(result: TaskResult): void {
    this.runner.release(result.blocks);
    this.recorder.stats.reruns++;
  }

  runAll(inputs: Iterable<TaskInput>): Promise<void> {
    return inOrder(
      inputs,
      this.windowFor,
      (input) => ({ result: this.start(input) }),
      async (input, result) => {
        await this.accept(result, sizeOf(input.slices ?? []));
        return true;
      },
    );
  }
}
