import { MillraceError } from '../../support/errors.js';
import { listed } from '../../support/wording.js';
import { compressing } from '../archives/compression.js';
import { outerCompressor } from '../formats/compression.js';
import type { Format, WriteOptions } from '../formats/format.js';
import type { Output, ResultRows } from '../formats/result-rows.js';
import type { ByteSink } from '../storage/storage.js';

/** Writes one output as bytes of a format. */
export class OutputWriter {
  constructor(
    private readonly output: Output,
    private readonly format: Format,
    readonly sink: ByteSink,
    private readonly options: WriteOptions,
  ) {}

  /** Writes what goes before the blocks that workers encode. */
  async begin(title = ''): Promise<void> {
    const header = this.output.encoded && this.format.encoding?.header?.(this.output.schema, this.options);
    // This is written even if it is empty, since an empty file is not valid gzip or zstd.
    await (await this.plainSink()).write(Buffer.concat([Buffer.from(title), header || new Uint8Array()]));
  }

  /** Takes the bytes that the driver encodes. Those of the workers are compressed already. */
  private async plainSink(): Promise<ByteSink> {
    return compressing(this.sink, await outerCompressor(this.format, this.options.compression));
  }

  async finish(rows: ResultRows): Promise<void> {
    if (!this.output.encoded) return this.format.write(rows, await this.plainSink(), this.options);
    for await (const block of rows.blocks()) await this.sink.write(block);
  }
}

export function checkLoneOutput(outputs: readonly Output[]): void {
  if (outputs.length <= 1) return;
  throw new MillraceError(
    'usage',
    `The job has several outputs: ${listed(outputs.map(({ name }) => name))}. Pass --output DIR, or choose one with --only.`,
  );
}
