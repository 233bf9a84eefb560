import { inFolder, withoutCredentials } from '../../support/urls.js';
import type { Compression } from '../archives/compression.js';
import { extensionOf } from '../formats/compression.js';
import type { FormatName, TypeOptions } from '../formats/format.js';
import { FORMATS } from '../formats/registry.js';
import type { Output, ResultRows } from '../formats/result-rows.js';
import type { StagedFiles } from '../storage/staged-files.js';
import type { ByteSink } from '../storage/storage.js';
import { checkLoneOutput, OutputWriter } from './output-writer.js';
import type { Delivered, Sink, SinkContext } from './sink.js';

/** Writes a file for each output in a folder, or a lone output to a file, in any storage. */
export class FileSink implements Sink {
  private readonly writers = new Map<Output, OutputWriter>();
  private readonly paths = new Map<string, string>();
  private files: StagedFiles | undefined;

  constructor(
    private readonly path: string,
    readonly format: FormatName,
    private readonly kind: 'named' | 'lone',
    readonly types: TypeOptions = {},
    readonly compression?: Compression,
  ) {}

  async open(outputs: readonly Output[], { files, guard, compression, warn }: SinkContext): Promise<void> {
    if (this.kind === 'lone') checkLoneOutput(outputs);
    this.files = files;
    const format = FORMATS[this.format];
    for (const output of outputs) {
      const path =
        this.kind === 'lone' ? this.path : inFolder(this.path, output.name + extensionOf(format, compression));
      const writer = new OutputWriter(output, format, await files.create(path), {
        ...this.types,
        guard,
        compression,
        warn,
      });
      this.writers.set(output, writer);
      this.paths.set(output.name, withoutCredentials(path));
      await writer.begin();
    }
  }

  direct(output: Output): ByteSink | undefined {
    return this.writers.get(output)?.sink;
  }

  async write(output: Output, rows: ResultRows): Promise<void> {
    await this.writers.get(output)?.finish(rows);
  }

  async commit(): Promise<Delivered> {
    await this.files?.commit();
    return { files: Object.fromEntries(this.paths) };
  }

  async abort(): Promise<void> {
    await this.files?.discard();
  }
}
