import type { Row } from '../../data/codec/rows.js';
import type { OutputPlan } from '../../operators/contract/plan.js';
import { MillraceError } from '../../support/errors.js';
import { inFolder, withoutCredentials } from '../../support/urls.js';
import { listed } from '../../support/wording.js';
import type { FormulaGuard } from '../cells/cell-text.js';
import { writeCsvHeader } from '../formats/csv/writer.js';
import { FORMATS, type Format } from '../formats/registry.js';
import { ResultRows } from '../formats/result-rows.js';
import type { ByteSink, StagedFiles } from '../storage/staged-files.js';

export type Destination =
  | { readonly kind: 'rows' }
  | { readonly kind: 'folder' | 'file'; readonly path: string; readonly format: Format }
  | { readonly kind: 'stream'; readonly sink: ByteSink; readonly format: Format };

/** Takes a run's outputs to their destination. */
export class Delivery {
  readonly rows = new Map<string, Row[]>();
  readonly paths = new Map<string, string>();
  private readonly sinks = new Map<OutputPlan, ByteSink>();

  constructor(
    private readonly destination: Destination,
    private readonly outputs: readonly OutputPlan[],
    private readonly guard: FormulaGuard,
  ) {}

  get sharesStream(): boolean {
    return this.destination.kind === 'stream' && this.outputs.length > 1;
  }

  /** Files are opened before any work is done, so that a path that cannot be written fails at once. */
  async open(files: StagedFiles): Promise<void> {
    const { destination, outputs } = this;
    if (destination.kind === 'rows') return;
    const { extension, binary } = FORMATS[destination.format];
    if (outputs.length > 1 && (destination.kind === 'file' || (destination.kind === 'stream' && binary))) {
      throw new MillraceError(
        'usage',
        `The job has several outputs: ${listed(outputs.map(({ name }) => name))}. Pass --output DIR, or choose one with --only.`,
      );
    }
    if (destination.kind === 'stream') return;
    for (const output of outputs) {
      const path =
        destination.kind === 'file' ? destination.path : inFolder(destination.path, `${output.name}.${extension}`);
      const sink = await files.create(path);
      this.paths.set(output.name, withoutCredentials(path));
      this.sinks.set(output, sink);
      if (output.exchange.layout === 'csv') await writeCsvHeader(output.schema, this.guard, sink);
    }
  }

  /** Where an output's blocks can go as soon as they are made, if they come finished and in their final order. */
  directSink(output: OutputPlan): ByteSink | undefined {
    return output.exchange.layout !== 'plain' && output.lanes === 1 ? this.sinks.get(output) : undefined;
  }

  /** `blocks` are those that did not go to a direct sink. */
  async deliver(output: OutputPlan, blocks: () => AsyncIterable<Uint8Array>): Promise<void> {
    const { destination, guard } = this;
    const result = new ResultRows(output, blocks);
    if (destination.kind === 'rows') {
      const batches: Row[][] = [];
      for await (const rows of result.batches()) batches.push(rows);
      this.rows.set(output.name, batches.flat());
      return;
    }
    const sink = destination.kind === 'stream' ? destination.sink : (this.sinks.get(output) as ByteSink);
    const label = this.sharesStream ? output.name : undefined;
    if (label !== undefined && destination.format !== 'jsonl') {
      await sink.write(Buffer.from(`${output === this.outputs[0] ? '' : '\n'}# ${label}\n`));
    }
    if (output.exchange.layout === 'plain') return FORMATS[destination.format].write(result, sink, { guard, label });
    if (destination.kind === 'stream' && output.exchange.layout === 'csv')
      await writeCsvHeader(output.schema, guard, sink);
    for await (const block of blocks()) await sink.write(block);
  }
}
