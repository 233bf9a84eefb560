import { dirname } from 'node:path';
import { deserialize } from 'node:v8';
import type { Block, Slice } from '../../../data/shuffle/block.js';
import type { Task, TaskResult } from '../../../operators/contract/task.js';
import type { TempFolder } from '../../../support/temp-folder.js';
import { MiB } from '../../../support/units.js';
import type { Runner } from '../runner.js';
import { localStack, writeBundle } from './bundle.js';
import { Harness } from './harness.js';
import { type Parcel, pack } from './parcel.js';
import { cutOf, RemoteBlocks } from './remote-blocks.js';
import { findSparkSubmit, type SparkOptions, submitArguments } from './submit.js';

/** Tasks belong to one task set until none has come for this long. */
const GATHER_MILLISECONDS = 10;
/** A second task set fills the cores that the last tasks of the first leave idle. */
const MAX_TASK_SETS = 2;
/** Every executor of a task set is sent all the input that the driver read for it. */
const MAX_STREAMED_BYTES = 128 * MiB;

export interface SparkSettings extends SparkOptions {
  readonly workerHeapBytes: number;
  readonly taskTimeout?: number;
}

interface Waiting {
  readonly parcel: Parcel;
  readonly title: string;
  resolve(result: TaskResult): void;
  reject(error: unknown): void;
}

interface TaskSetReport {
  readonly slots: number;
  readonly tasks: readonly { readonly worker: string; readonly attempts: number }[];
}

/** Runs the tasks that it is handed together as a task set: one Spark job, whose RDD then holds their blocks. */
export class SparkRunner implements Runner {
  /** Spark's own count, once it has run something. */
  slots = 2;
  readonly window = 4096;
  private readonly bundle: string;
  private readonly harness: Harness;
  private readonly blocks: RemoteBlocks;
  private readonly waiting: Waiting[] = [];
  private readonly workers = new Map<string, number>();
  /** The keys of the last task set's broadcasts, which are those that the harness still has. */
  private broadcast = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private taskSetsMade = 0;
  private taskSetsRunning = 0;
  private reads = 0;

  /** Spark starts at once. Tasks can be run after `ship`. */
  constructor(
    private readonly settings: SparkSettings,
    jobName: string,
    temp: TempFolder,
  ) {
    this.bundle = temp.newFile('bundle');
    this.harness = new Harness(findSparkSubmit(), submitArguments(settings, jobName));
    this.blocks = new RemoteBlocks(this.harness);
  }

  async ship(jobFile: string): Promise<void> {
    const { workerHeapBytes, taskTimeout } = this.settings;
    await writeBundle(jobFile, this.bundle);
    const heap = Math.ceil(workerHeapBytes / MiB);
    // Nothing waits for Spark until there is a task, so that a wrong path is reported at once.
    this.harness
      .request('ship', { folder: this.bundle, heap, timeout: taskTimeout ? taskTimeout / 1000 : null })
      .catch(() => {});
  }

  run(task: Task): Promise<TaskResult> {
    return new Promise((resolve, reject) => {
      const title = `stage ${task.stage.id} (${task.stage.name})`;
      this.waiting.push({ parcel: pack(task, dirname(this.bundle)), title, resolve, reject });
      this.gather();
    });
  }

  async read(slice: Slice): Promise<Uint8Array> {
    this.reads++;
    try {
      return await this.blocks.read(slice);
    } finally {
      this.reads--;
      this.gather();
    }
  }

  release(blocks: readonly Block[]): void {
    this.blocks.release(blocks);
  }

  async close(): Promise<void> {
    await this.harness.close();
  }

  private gather(): void {
    clearTimeout(this.timer);
    if (this.waiting.length === 0) return;
    this.timer = setTimeout(() => {
      // A driver that is reading results will hand over more tasks when it is done.
      while (this.waiting.length > 0 && this.taskSetsRunning < MAX_TASK_SETS && this.reads === 0) this.startTaskSet();
    }, GATHER_MILLISECONDS);
  }

  private startTaskSet(): void {
    let count = 0;
    for (let streamed = 0; count < this.waiting.length && streamed < MAX_STREAMED_BYTES; count++)
      streamed += this.waiting[count].parcel.streamedBytes;
    const tasks = this.waiting.splice(0, count);
    this.taskSetsRunning++;
    this.runTaskSet(tasks)
      .then((results) => {
        for (const [index, { resolve }] of tasks.entries()) resolve(results[index]);
      })
      .catch((error) => {
        for (const { reject } of tasks) reject(error);
      })
      .finally(() => {
        this.taskSetsRunning--;
        this.gather();
      });
  }

  private async runTaskSet(tasks: readonly Waiting[]): Promise<TaskResult[]> {
    const taskSet = this.taskSetsMade++;
    const parcels = tasks.map(({ parcel }) => parcel);
    const shared = new Map(parcels.flatMap((parcel) => parcel.shared.map(({ key, bytes }) => [key, bytes] as const)));
    const fresh = [...shared].filter(([key]) => !this.broadcast.has(key));
    this.broadcast = new Set(shared.keys());
    const { body, parts } = await this.harness.request<TaskSetReport>(
      'run',
      {
        task_set: taskSet,
        title: tasks[0].title,
        files: parcels.flatMap(({ spooled }) => spooled ?? []),
        fresh: fresh.map(([key]) => key),
        shared: parcels.map((parcel) => parcel.shared.map(({ key }) => key)),
        cuts: parcels.map(({ slices }) => slices.map(cutOf)),
      },
      [...fresh.map(([, bytes]) => bytes), ...parcels.map(({ task }) => task)],
    );
    this.slots = body.slots;
    const results = parts.map((part, index) => this.resultOf(part, body.tasks[index]));
    this.blocks.admit(
      taskSet,
      results.map(({ blocks }) => blocks),
    );
    return results;
  }

  private resultOf(bytes: Buffer, { worker, attempts }: TaskSetReport['tasks'][number]): TaskResult {
    const result: TaskResult = deserialize(bytes);
    let { failure } = result;
    if (failure && 'stack' in failure) failure = { ...failure, stack: localStack(failure.stack, this.bundle) };
    if (!this.workers.has(worker)) this.workers.set(worker, this.workers.size);
    return { ...result, failure, worker: this.workers.get(worker) as number, attempts };
  }
}
