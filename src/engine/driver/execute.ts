// A whole run: from a job and options to delivered results, leaving nothing behind however it ends.
import type { Job } from '../../api/define-job.js';
import { resolveParams } from '../../api/params.js';
import { FormulaGuard } from '../../io/cells/cell-text.js';
import { Delivery, type Destination } from '../../io/sinks/delivery.js';
import { RejectsFile } from '../../io/sinks/rejects.js';
import { type ByteSink, StagedFiles } from '../../io/storage/staged-files.js';
import { type Plan, stagesOf } from '../../operators/contract/plan.js';
import { now, type RunSetup } from '../../operators/contract/task.js';
import { abortable } from '../../support/abortable.js';
import { MillraceError } from '../../support/errors.js';
import { TempFolder } from '../../support/temp-folder.js';
import { formatSize, MiB } from '../../support/units.js';
import { counted } from '../../support/wording.js';
import { type LoadedJob, loadJob } from '../loader/load-job.js';
import type { RunOptions, RunResult } from '../options.js';
import { BlockStore } from '../runners/block-store.js';
import type { Runner } from '../runners/runner.js';
import { ThreadRunner } from '../runners/thread-runner.js';
import type { RunStats } from '../stats.js';
import { Exchanges } from './exchanges.js';
import { locateInputs, looksTiny, type OpenInput, withFirstInput } from './inputs.js';
import { Recorder } from './recorder.js';
import { SkippedRows } from './scan.js';
import { runPlan } from './scheduler.js';
import { resolveSettings, type Settings } from './settings.js';
import { SharedData } from './shared-data.js';

/** A join's smaller side goes to every task up to this size. It is fixed, since it decides the order of the rows. */
const MAX_TABLE_BYTES = 8 * MiB;

/** What the command line and the test helpers can ask of a run, beyond `RunOptions`. */
export interface Extras {
  /** More paths for the job's first input. */
  readonly paths?: readonly string[];
  readonly destination?: Destination;
  /** Files about the run, which appear together with its results. */
  readonly reports?: readonly { readonly path: string; text(stats: RunStats): string }[];
  readonly maxTableBytes?: number;
  /** With no workers, calls `stages` anew for each task, as if each ran on a worker of its own. */
  readonly isolateTasks?: boolean;
  onPlan?(plan: Plan): void;
  /** When the run is taken to have started, by `now()`. */
  readonly started?: number;
  onWarning?(message: string): void;
  /** Called once the paths of the input files are known. It may throw. */
  onInputs?(paths: readonly string[]): void;
}

class Run {
  private readonly started: number;
  private readonly temp: TempFolder;
  private readonly store: BlockStore;
  private runner: Runner | undefined;
  private inputs: OpenInput[] = [];
  private files: StagedFiles | undefined;
  private ended = false;

  constructor(
    private readonly options: RunOptions,
    private readonly settings: Settings,
    private readonly extras: Extras,
  ) {
    this.started = extras.started ?? now();
    this.temp = new TempFolder(settings.tempDir);
    this.store = new BlockStore(settings.storeBytes, Math.max(1, settings.workers), this.temp);
  }

  async carryOut(reference: Job | string): Promise<RunResult> {
    const { options, settings, extras } = this;
    // Workers start up while the job is loaded and planned.
    if (settings.workers > 0 && options.runner !== 'spark')
      this.runner = new ThreadRunner(settings, this.store, looksTiny(options.inputs, extras.paths));
    const [loaded, { prepare }] = await Promise.all([
      loadJob(reference, this.temp, settings.workers > 0),
      import('./prepare.js'),
    ]);
    const { job } = loaded;
    const { params = {}, spreadsheet = false } = options;
    resolveParams(job.params, params);
    const workers = loaded.module ? settings.workers : 0;
    const recorder = new Recorder(
      { job: job.name, workers, partitionSize: settings.partitionBytes },
      this.started,
      options.onProgress,
      extras.onWarning,
    );
    const runner = await (options.runner === 'spark' ? this.startSpark(loaded) : this.chooseRunner(loaded, recorder));

    const { read, limits, partitionBytes } = settings;
    this.inputs = await locateInputs(job, withFirstInput(job, options.inputs, extras.paths), {
      options: read,
      limits,
      partitionBytes,
      temp: this.temp,
      warn: recorder.warn,
    });
    const destination = this.destination();
    const format = destination.kind === 'rows' ? undefined : destination.format;
    const { built, plan, headers } = await prepare(loaded, this.inputs, {
      params,
      only: options.only,
      mappedColumns: Object.keys(read.columns ?? {}),
      render: format === 'csv' || format === 'jsonl' ? format : undefined,
      wholeRows: workers === 0 && (await import('node:inspector')).url() !== undefined,
    });
    extras.onPlan?.(plan);
    recorder.stageCount = stagesOf(plan).length;

    const files = this.stageFiles(loaded);
    const guard = new FormulaGuard(spreadsheet);
    const delivery = new Delivery(destination, plan.outputs, guard);
    await delivery.open(files);
    const skipped = new SkippedRows(
      options.rejects === undefined ? undefined : await RejectsFile.start(await files.create(options.rejects)),
    );
    const reportSinks: ByteSink[] = [];
    for (const { path } of extras.reports ?? []) reportSinks.push(await files.create(path));

    const exchanges = new Exchanges(runner);
    for (const output of plan.outputs) {
      const sink = delivery.directSink(output);
      if (sink) exchanges.drainInto(output.exchange, sink);
    }
    const setup: RunSetup = {
      module: loaded.module ?? '',
      jobName: job.name,
      params,
      headers,
      nodeCount: built.graph.nodes.length,
      partitionBytes,
      maxTaskBytes: settings.maxTaskBytes,
      limits,
      badRows: settings.badRows,
      spreadsheet,
      labelOutputs: delivery.sharesStream,
    };
    const shared = new SharedData(plan, exchanges, settings.maxTaskBytes / 6, extras.maxTableBytes ?? MAX_TABLE_BYTES);
    await runPlan({
      plan,
      graph: built.graph,
      setup,
      inputs: this.inputs,
      limit: settings.limit,
      resizePartitions: options.partitionSize === undefined,
      runner,
      exchanges,
      shared,
      recorder,
      skipped,
    });

    for (const output of plan.outputs)
      await delivery.deliver(output, () => exchanges.read(exchanges.blocksOf(output.exchange)));
    skipped.warn(recorder, options.rejects);
    if (!spreadsheet && delivery.paths.size > 0) warnOfFormulas(recorder.formulas + guard.found, recorder);
    recorder.stats.outputs = Object.fromEntries(
      plan.outputs.map(({ name, exchange }) => [name, exchanges.rowsWritten(exchange)]),
    );
    if (options.runner === 'spark') Object.assign(recorder.stats, { workers: runner.slots });
    const stats = recorder.finish();
    for (const [index, report] of (extras.reports ?? []).entries())
      await reportSinks[index].write(Buffer.from(report.text(stats)));
    this.checkRunning();
    await files.commit();
    return {
      outputs: Object.fromEntries(delivery.rows),
      files: Object.fromEntries(delivery.paths),
      warnings: recorder.warnings,
      stats,
    };
  }

  /** May be called again, for whatever an interrupted `carryOut` went on to open. */
  async cleanUp(): Promise<void> {
    this.ended = true;
    for (const input of this.inputs) input.close();
    await this.runner?.close();
    await this.files?.discard();
    this.temp.remove();
  }

  private checkRunning(): void {
    if (this.ended) throw new Error('The run has ended');
  }

  private destination(): Destination {
    const { output, format = 'csv' } = this.options;
    return (
      this.extras.destination ?? (output === undefined ? { kind: 'rows' } : { kind: 'folder', path: output, format })
    );
  }

  private stageFiles({ file }: LoadedJob): StagedFiles {
    this.checkRunning();
    const paths = [...this.inputs.flatMap((input) => input.files.map(({ path }) => path)), ...(file ? [file] : [])];
    this.extras.onInputs?.(paths);
    this.files = new StagedFiles(paths);
    return this.files;
  }

  private async startSpark({ job, file }: LoadedJob): Promise<Runner> {
    if (!file)
      throw new MillraceError(
        'usage',
        'Spark cannot import the job without running the whole program. Export it from a file of its own.',
      );
    const { SparkRunner } = await import('../runners/spark/spark-runner.js');
    this.checkRunning();
    const { settings, options } = this;
    const { master, sparkConf } = options;
    const retries = options.retries === undefined ? undefined : settings.retries;
    const runner = new SparkRunner({ ...settings, master, sparkConf, retries }, job.name, this.temp);
    this.runner = runner;
    await runner.ship(file);
    return runner;
  }

  private async chooseRunner({ job, module }: LoadedJob, recorder: Recorder): Promise<Runner> {
    const { memory, floorBytes, workers } = this.settings;
    if (memory < floorBytes) {
      recorder.warn(
        `--memory is below the ${formatSize(floorBytes)} that ${counted(workers, 'worker')} may need at this --partition-size. Everything that can be is spilled.`,
      );
    }
    if (this.runner && module) return this.runner;
    if (this.runner) {
      recorder.warn(
        'The job runs in one thread, since workers cannot import it without running the whole program. Export it from a file of its own.',
      );
      await this.runner.close();
    }
    const { InlineRunner } = await import('../runners/inline-runner.js');
    this.checkRunning();
    this.runner = new InlineRunner(job, this.store, this.extras.isolateTasks);
    return this.runner;
  }
}

function warnOfFormulas(cells: number, recorder: Recorder): void {
  if (cells === 0) return;
  recorder.warn(
    `A spreadsheet would run ${counted(cells, 'cell')} of the results as a formula. If they are meant for one, pass --spreadsheet.`,
  );
}

export async function execute(reference: Job | string, options: RunOptions, extras: Extras = {}): Promise<RunResult> {
  const { signal } = options;
  signal?.throwIfAborted();
  const run = new Run(options, resolveSettings(options), extras);
  const work = run.carryOut(reference);
  try {
    return await abortable(work, signal);
  } finally {
    await run.cleanUp();
    if (signal?.aborted) work.catch(() => {}).then(() => run.cleanUp());
  }
}
