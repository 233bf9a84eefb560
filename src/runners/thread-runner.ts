import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { jobError } from '../modules/user-frames.js';
import type { Block, Slice } from '../shuffle/block.js';
import { distPath } from '../support/dist.js';
import { errorCode, MillraceError, messageOf } from '../support/errors.js';
import { formatDuration, formatSize, MiB } from '../support/units.js';
import { counted } from '../support/wording.js';
import type { Task, TaskResult } from '../task/task.js';
import type { BlockStore } from './block-store.js';
import { Outbox } from './outbox.js';
import type { Runner } from './runner.js';
import { Slots } from './slots.js';

export interface ThreadSettings {
  readonly workers: number;
  readonly workerHeapBytes: number;
  readonly retries: number;
  readonly taskTimeout?: number;
}

/** Runs tasks on a pool of worker threads, and runs a task again if its worker dies. */
export class ThreadRunner implements Runner {
  readonly slots: number;
  readonly window: number;
  private readonly pool: Piscina<Task, TaskResult>;
  /** Tasks wait here and not in the pool, so that their input is copied, and their clock starts, only when they run. */
  private readonly turns: Slots;
  private readonly broken: Promise<never>;
  private readonly outboxes: Outbox[] = [];
  private closed = false;

  constructor(
    private readonly settings: ThreadSettings,
    private readonly store: BlockStore,
    /** Starts one worker, and the others only once there is work for them. */
    sparingly: boolean,
  ) {
    const { workers, workerHeapBytes } = settings;
    this.slots = workers;
    this.window = workers * 4;
    this.turns = new Slots(workers);
    // Importing a CommonJS package as a module would first scan its source for exports.
    const Pool: typeof Piscina = createRequire(import.meta.url)('piscina');
    this.pool = new Pool({
      filename: distPath('worker.cjs'),
      minThreads: sparingly ? 1 : workers,
      maxThreads: workers,
      idleTimeout: Infinity,
      recordTiming: false,
      // A loader or test runner of the calling program has no business in the workers, but V8's profiler has.
      execArgv: process.execArgv.filter(
        (argument, index, all) => /^--cpu-prof/.test(argument) || /^--cpu-prof-\w+$/.test(all[index - 1]),
      ),
      resourceLimits: { maxOldGenerationSizeMb: Math.ceil(workerHeapBytes / MiB) },
    });
    this.broken = new Promise((_, reject) => {
      this.pool.on('error', (error) =>
        reject(new MillraceError('job', `A worker failed between tasks: ${messageOf(error)}`, { cause: error })),
      );
    });
    this.broken.catch(() => {});
  }

  run(task: Task): Promise<TaskResult> {
    return this.turns.use(async () => {
      for (let attempts = 1; ; attempts++) {
        if (this.closed) throw new Error('The run has ended');
        const outcome = await this.attempt(task);
        if (typeof outcome !== 'string') {
          this.store.admit(outcome.blocks);
          return { ...outcome, attempts };
        }
        if (attempts > this.settings.retries)
          throw new MillraceError('job', `${outcome} It was tried ${counted(attempts, 'time')}.`);
      }
    });
  }

  async read(slice: Slice): Promise<Uint8Array> {
    return this.store.read(slice);
  }

  release(blocks: readonly Block[]): void {
    this.store.release(blocks);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.pool.destroy();
  }

  /** Gives the reason, if the worker was lost. */
  private async attempt(task: Task): Promise<TaskResult | string> {
    const { taskTimeout, workerHeapBytes } = this.settings;
    const start = performance.now();
    const outbox = this.outboxes.pop() ?? new Outbox();
    const sent = { ...task, ...outbox.pack(task), spill: this.store.spillOrder() };
    const copyTime = performance.now() - start;
    const timeout = new AbortController();
    const timer = taskTimeout === undefined ? undefined : setTimeout(() => timeout.abort(), taskTimeout);
    try {
      const result = await Promise.race([this.pool.run(sent, { signal: timer && timeout.signal }), this.broken]);
      result.shuffleTime += copyTime;
      this.outboxes.push(outbox);
      return result;
    } catch (error) {
      if (timeout.signal.aborted)
        return `The task took longer than --task-timeout, ${formatDuration(taskTimeout ?? 0)}.`;
      if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY') {
        return `The worker ran out of its ${formatSize(workerHeapBytes)} of memory. Raise --memory, or lower --workers or --partition-size.`;
      }
      const exit = /^worker exited with code: (\d+)/.exec(messageOf(error));
      // What is left was thrown outside any task, as by a timer that the job set.
      if (!exit) throw this.closed ? error : jobError(error, task.setup.module);
      return `The worker exited with code ${exit[1]}.`;
    } finally {
      clearTimeout(timer);
    }
  }
}
