import { setImmediate } from 'node:timers/promises';
import { createContext, runInContext } from 'node:vm';
import type { Job } from '../../api/define-job.js';
import type { Graph } from '../../operators/contract/graph.js';
import type { PassSetup, Task, TaskResult } from '../../operators/contract/task.js';
import { errorCode, MillraceError, runEnded } from '../../support/errors.js';
import { runTask } from '../task/run-task.js';
import type { BlockStore } from './block-store.js';
import { LocalRunner } from './local-runner.js';
import { PassGraph } from './pass-graph.js';
import { Slots } from './slots.js';

/** All runs in this thread share its heap, so they take turns. */
const thread = new Slots(1);

let sandbox: object | undefined;

/** A listener for Ctrl-C cannot run while a function of the job keeps this thread busy, so V8 is asked to stop it. */
async function interruptibly(start: () => Promise<void>): Promise<void> {
  if (process.listenerCount('SIGINT') === 0) return start();
  sandbox ??= createContext();
  try {
    await runInContext('start()', Object.assign(sandbox, { start }), { breakOnSigint: true });
  } catch (error) {
    if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    process.emit('SIGINT', 'SIGINT');
    throw new MillraceError('job', 'The task was interrupted.');
  }
}

/** Runs tasks in the driver's own thread, where a debugger or a profiler can see them. */
export class InlineRunner extends LocalRunner {
  readonly slots = 1;
  readonly window = 1;
  private readonly graphs = new PassGraph<Graph>();
  private running: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly job: Job,
    store: BlockStore,
    private readonly isolateTasks = false,
  ) {
    super(store);
  }

  run(task: Task): Promise<TaskResult> {
    const result = thread.use(async () => {
      // Signals and timers get their turn between tasks.
      await setImmediate();
      if (this.closed) throw runEnded();
      const done = await runTask(
        { ...task, spill: this.store.spillOrder() },
        () => (this.isolateTasks ? this.build(task.setup) : this.graphs.of(task.setup, this.build)),
        interruptibly,
      );
      this.store.admit(done.blocks);
      return done;
    });
    this.running = result.catch(() => {});
    return result;
  }

  private readonly build = ({ params, headers }: PassSetup): Graph => this.job.build(params, headers).graph;

  async close(): Promise<void> {
    this.closed = true;
    await this.running;
  }
}
