import type { FormatName } from '../formats/format.js';
import { FORMATS } from '../formats/registry.js';
import type { Output, ResultRows } from '../formats/result-rows.js';
import type { ByteSink } from '../storage/storage.js';
import { checkLoneOutput, OutputWriter } from './output-writer.js';
import type { Delivered, Sink, SinkContext } from './sink.js';

/** Writes the outputs one after another to a stream. That cannot be taken back, so it waits until all are computed. */
export class StreamSink implements Sink {
  labelsRows = false;
  private opened: (SinkContext & { readonly outputs: readonly Output[] }) | undefined;

  constructor(
    private readonly stream: ByteSink,
    readonly format: FormatName,
  ) {}

  async open(outputs: readonly Output[], context: SinkContext): Promise<void> {
    const { binary, labelsRows = false } = FORMATS[this.format];
    if (binary) checkLoneOutput(outputs);
    this.labelsRows = labelsRows && outputs.length > 1;
    this.opened = { ...context, outputs };
  }

  async write(output: Output, rows: ResultRows): Promise<void> {
    const { outputs, guard, compression, warn } = this.opened as NonNullable<typeof this.opened>;
    const titled = outputs.length > 1 && !this.labelsRows;
    const label = this.labelsRows ? output.name : undefined;
    const writer = new OutputWriter(output, FORMATS[this.format], this.stream, { guard, compression, warn, label });
    await writer.begin(titled ? `${output === outputs[0] ? '' : '\n'}# ${output.name}\n` : '');
    await writer.finish(rows);
  }

  async commit(): Promise<Delivered> {
    return {};
  }

  async abort(): Promise<void> {}
}
