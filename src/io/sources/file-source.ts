import type { DeclaredColumn } from '../../data/column-types.js';
import type { DataFile, Partition } from '../input/partition.js';
import type { InputRequest } from '../input/request.js';
import type { ScanReport } from '../input/tally.js';
import type { ByteSource } from '../storage/byte-source.js';
import { checkUnchanged } from '../storage/files.js';
import type { FileRef } from '../storage/storage.js';
import { openFiles } from './open-files.js';
import type { LineLocator, Position, RowSource, Shard } from './row-source.js';

const MANY_FILES = 8;

export class FilePosition implements Position {
  readonly name: string;
  line: number;

  constructor(private readonly file: DataFile) {
    this.name = file.name;
    this.line = file.firstLine + 1;
  }

  readonly locate: LineLocator = (line) => `${this.name}, ${this.file.unit} ${this.line + line}`;

  correct(partition: Partition, report: ScanReport | undefined): Partition | undefined {
    return report && this.file.boundary?.correct(partition, report.start);
  }

  advance(partition: Partition, { lines, next }: ScanReport): void {
    this.line += lines;
    this.file.boundary?.advance(partition, next);
  }
}

/** The rows of files and streams, in any format. Each data file is a shard. */
export class FileSource implements RowSource {
  readonly paths: string[];
  /** Unknown if there is a pipe among its sources. */
  readonly size: number | undefined;
  private readonly files: FileRef[];
  private readonly dataFiles: AsyncGenerator<DataFile>;
  private first: DataFile | undefined;

  constructor(
    readonly name: string,
    private readonly sources: readonly ByteSource[],
    private readonly request: InputRequest,
  ) {
    this.files = sources.flatMap((source) => source.file ?? []);
    this.paths = this.files.map(({ path }) => path);
    this.size = this.files.length < sources.length ? undefined : this.files.reduce((sum, file) => sum + file.size, 0);
    this.dataFiles = openFiles(sources, this.requestFor(request.columns));
  }

  async open(): Promise<readonly string[]> {
    this.first = (await this.dataFiles.next()).value ?? undefined;
    return this.first?.header ?? [];
  }

  async *shards(columns: readonly DeclaredColumn[], nextSize?: InputRequest['nextSize']): AsyncGenerator<Shard> {
    const request = { ...this.requestFor(columns), nextSize };
    for (let file = this.first; file; file = (await this.dataFiles.next()).value ?? undefined)
      yield { position: new FilePosition(file), partitions: await file.cut(request) };
  }

  checkUnchanged(): Promise<void> {
    return checkUnchanged(this.files);
  }

  close(): void {
    this.dataFiles.return(undefined).catch(() => {});
  }

  private requestFor(columns: readonly DeclaredColumn[]): InputRequest {
    const mapping = new Map(Object.entries(this.request.options.columns ?? {}));
    const mapped = columns.map((column) => ({
      ...column,
      mapped: mapping.get(`${this.name}.${column.name}`) ?? mapping.get(column.name),
    }));
    return { ...this.request, columns: mapped, manyFiles: this.sources.length >= MANY_FILES };
  }
}
