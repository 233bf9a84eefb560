// A job and its test inputs, ready to be run any number of times. Rows in memory become JSON Lines in a temporary
// folder, so that they take the path of real data.

import { statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isJob, type Job } from '../api/define-job.js';
import { isTime } from '../data/column-types.js';
import { checkRunOptions } from '../engine/check-options.js';
import type { Extras } from '../engine/driver/execute.js';
import type { RunOptions, RunResult } from '../engine/options.js';
import { hasFields, wrongArgument } from '../support/arguments.js';
import { isMillraceError, MillraceError } from '../support/errors.js';
import { TempFolder } from '../support/temp-folder.js';
import { quoted } from '../support/wording.js';
import { jsonLines } from './json-lines.js';

/** For each of a job's inputs, its rows, or else the path of a file, folder or glob. */
export type TestInputs = Record<string, readonly object[] | string>;

export type TestOptions = Pick<RunOptions, 'params' | 'only'>;

/** Rows in memory hold what the job's functions would see, whatever form and time unit its files have. */
function readingRows(job: Job, inMemory: ReadonlyMap<string, string>): Job {
  const inputs = Object.entries(job.inputs).map(([name, declared]) => [
    name,
    inMemory.has(name) ? { columns: declared.columns } : declared,
  ]);
  return {
    ...job,
    inputs: Object.fromEntries(inputs),
    build(params, headers) {
      const built = job.build(params, headers);
      for (const node of built.graph.nodes) {
        if (node.op !== 'scan' || !inMemory.has(node.input)) continue;
        for (const [index, column] of node.columns.entries())
          if (isTime(column.type)) node.columns[index] = { ...column, unit: 'milliseconds' };
          else if (column.fileName) node.columns[index] = { ...column, fileName: false };
      }
      return built;
    },
  };
}

export class Trial {
  /** The file that holds each input's rows. */
  private readonly written = new Map<string, string>();
  private readonly paths = new Map<string, string>();

  constructor(
    private readonly job: Job,
    inputs: TestInputs,
    private readonly options: TestOptions,
    temp: TempFolder,
  ) {
    for (const [name, given] of Object.entries(inputs)) {
      const path = typeof given === 'string' ? given : temp.newFile('rows.jsonl');
      this.paths.set(name, path);
      if (typeof given === 'string') continue;
      writeFileSync(path, jsonLines(given));
      this.written.set(name, path);
    }
    const missing = Object.keys(job.inputs).find((name) => !this.paths.has(name) && !job.inputs[name].optional);
    if (missing !== undefined)
      throw new MillraceError('usage', `The job needs rows, or a path, for its input ${quoted(missing)}.`);
  }

  /** The size of each input that is one file. */
  get sizes(): number[] {
    const found = [...this.paths.values()].map((path) => statSync(path, { throwIfNoEntry: false }));
    return found.flatMap((stats) => (stats?.isFile() && stats.size > 0 ? stats.size : []));
  }

  async run(settings: Pick<RunOptions, 'partitionSize' | 'memory'> = {}, extras: Extras = {}): Promise<RunResult> {
    const { execute } = await import('../engine/driver/execute.js');
    const { params, only } = this.options;
    const options = { ...settings, params, only, inputs: Object.fromEntries(this.paths), workers: 0 };
    try {
      return await execute(readingRows(this.job, this.written), options, extras);
    } catch (error) {
      throw isMillraceError(error) ? this.inTermsOfRows(error) : error;
    }
  }

  /** The user knows nothing of the temporary files, and has no flags to pass. */
  private inTermsOfRows(error: MillraceError): MillraceError {
    let { message } = error;
    for (const [name, path] of this.written)
      message = message.split(`${path}, line`).join(`${name}, row`).split(path).join(name);
    if (message === error.message) return error;
    const advice = /\nMend the row, or pass .*| If it has another name, pass --column .*/;
    return new MillraceError(error.kind, message.replace(advice, ''), { cause: error.cause });
  }
}

function checkInputs(method: string, job: Job, inputs: TestInputs): void {
  if (!hasFields(inputs))
    throw wrongArgument(method, `each input by name, as in { ${Object.keys(job.inputs)[0]}: rows }`, inputs, 'usage');
  for (const [name, given] of Object.entries(inputs)) {
    if (typeof given === 'string') continue;
    const needed = `a path or a list of objects as the input ${quoted(name)}`;
    if (!Array.isArray(given)) throw wrongArgument(method, needed, given, 'usage');
    for (const row of given)
      if (!hasFields(row))
        throw wrongArgument(method, `a list of objects, one for each row of ${quoted(name)}`, row, 'usage');
  }
}

export async function withTrial<Result>(
  method: string,
  job: Job,
  inputs: TestInputs,
  options: TestOptions,
  work: (trial: Trial) => Promise<Result>,
): Promise<Result> {
  if (!isJob(job)) throw wrongArgument(method, 'a job from defineJob()', job, 'usage');
  checkInputs(method, job, inputs ?? {});
  if (!hasFields(options)) throw wrongArgument(method, 'options such as { params }', options, 'usage');
  const checked = checkRunOptions(method, { params: options.params, only: options.only });
  const temp = new TempFolder(tmpdir());
  try {
    return await work(new Trial(job, inputs ?? {}, checked, temp));
  } finally {
    temp.remove();
  }
}
