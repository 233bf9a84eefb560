import { statSync } from 'node:fs';
import { type DeclaredColumn, declareColumns } from '../../api/columns.js';
import type { InputDeclaration, Job } from '../../api/define-job.js';
import type { DataFile } from '../../io/input/partition.js';
import type { InputRequest } from '../../io/input/request.js';
import { openFiles } from '../../io/sources/open-files.js';
import type { ByteSource } from '../../io/storage/byte-source.js';
import { locate } from '../../io/storage/local/list.js';
import type { FileRef } from '../../io/storage/local/read.js';
import { checkUnchanged } from '../../io/storage/read-range.js';
import { MillraceError } from '../../support/errors.js';
import { MiB } from '../../support/units.js';
import { quoted, suggestion } from '../../support/wording.js';
import type { RunOptions } from '../options.js';

const MANY_FILES = 8;

type Reading = Omit<InputRequest, 'columns' | 'declared'>;

/** One of a job's inputs during a run. Its first data file is opened early, since `stages` may ask for its header. */
export class OpenInput {
  readonly files: FileRef[];
  private readonly dataFiles: AsyncGenerator<DataFile>;
  private first: DataFile | undefined;

  constructor(
    readonly name: string,
    private readonly declaration: InputDeclaration,
    private readonly sources: readonly ByteSource[],
    private readonly reading: Reading,
  ) {
    this.files = sources.flatMap((source) => source.file ?? []);
    this.dataFiles = openFiles(sources, this.request(declareColumns(declaration.columns)));
  }

  /** Unknown if there is a pipe among its sources. */
  get size(): number | undefined {
    return this.files.length < this.sources.length ? undefined : this.files.reduce((sum, file) => sum + file.size, 0);
  }

  get header(): readonly string[] {
    return this.first?.header ?? [];
  }

  async open(): Promise<void> {
    this.first = (await this.dataFiles.next()).value ?? undefined;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<DataFile> {
    if (this.first) yield this.first;
    yield* this.dataFiles;
  }

  request(columns: readonly DeclaredColumn[]): InputRequest {
    const mapping = new Map(Object.entries(this.reading.options.columns ?? {}));
    const mapped = columns.map((column) => ({
      ...column,
      mapped: mapping.get(`${this.name}.${column.name}`) ?? mapping.get(column.name),
    }));
    const { columns: _, ...declared } = this.declaration;
    return { ...this.reading, declared, columns: mapped, manyFiles: this.sources.length >= MANY_FILES };
  }

  checkUnchanged(): Promise<void> {
    return checkUnchanged(this.files);
  }

  close(): void {
    this.dataFiles.return(undefined).catch(() => {});
  }
}

/** With `lenient`, inputs may be left out, as they may for `explain`. */
export async function locateInputs(
  job: Job,
  given: RunOptions['inputs'],
  reading: Reading,
  lenient = false,
): Promise<OpenInput[]> {
  const paths = new Map(Object.entries(given).map(([name, each]) => [name, [each].flat()]));
  const names = Object.keys(job.inputs);
  for (const name of paths.keys()) {
    if (!names.includes(name))
      throw new MillraceError('usage', `The job has no input ${quoted(name)}. ${suggestion(name, names)}`);
  }
  for (const [index, name] of names.entries()) {
    if (paths.get(name)?.length || job.inputs[name].optional || lenient) continue;
    const how =
      index === 0 ? `Give its path after the job's name, or as --input ${name}=PATH` : `Pass --input ${name}=PATH`;
    throw new MillraceError('usage', `The job needs its input ${quoted(name)}. ${how}.`);
  }
  if ([...paths.values()].flat().filter((path) => path === '-').length > 1) {
    throw new MillraceError('usage', 'Standard input can be read only once.');
  }
  const inputs: OpenInput[] = [];
  for (const name of names) {
    const sources = await Promise.all((paths.get(name) ?? []).map(locate));
    inputs.push(new OpenInput(name, job.inputs[name], sources.flat(), reading));
  }
  return inputs;
}

export function withFirstInput(
  job: Job,
  given: RunOptions['inputs'] = {},
  paths: readonly string[] = [],
): RunOptions['inputs'] {
  const [first] = Object.keys(job.inputs);
  return paths.length === 0
    ? given
    : { ...given, [first]: paths.concat(Object.hasOwn(given, first) ? given[first] : []) };
}

/** A quick look, before the job is loaded, at whether the inputs are files that take less time than a worker's start. */
export function looksTiny(given: RunOptions['inputs'] = {}, paths: readonly string[] = []): boolean {
  try {
    const found = [...Object.values(given).flat(), ...paths].map((path) => statSync(path));
    return found.every((stats) => stats.isFile()) && found.reduce((sum, stats) => sum + stats.size, 0) < MiB;
  } catch {
    return false;
  }
}
