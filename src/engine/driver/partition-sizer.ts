// With many keys, each partition's partials are nearly as large as its rows, and merging them is most of a job's
// work. Longer partitions combine more. Unless the user has set a size, the driver therefore reads a short first
// partition, and goes by the number of keys in that. The input and the job decide this, never the worker count.

import { filePart } from '../../io/formats/text/cut.js';
import type { PlannedPartition } from '../../io/input/partition.js';
import { allSteps, type Stage } from '../../operators/contract/plan.js';
import type { TaskResult } from '../../operators/contract/task.js';

const PROBE_SHARE = 1 / 8;
/** The share of the probe's rows that must have new keys. */
const MANY_KEYS = 1 / 6;
const MAX_STRETCH = 4;
/** Partitions are stretched only as far as leaves this many. */
const MIN_PARTITIONS = 8;

export class PartitionSizer {
  private probe: Promise<TaskResult> | undefined;
  private partsGiven = 0;

  private constructor(
    private readonly exchanges: readonly number[],
    private readonly inputBytes: number,
    private readonly partitionBytes: number,
  ) {}

  /** Undefined where there is nothing to gain. */
  static for(stage: Stage, inputBytes: number | undefined, partitionBytes: number): PartitionSizer | undefined {
    const exchanges = [...allSteps(stage.steps)].flatMap((step) =>
      step.op === 'combine' && step.keys.length > 0 ? step.target.exchange.id : [],
    );
    const worthwhile =
      exchanges.length > 0 && inputBytes !== undefined && inputBytes > 1.5 * MIN_PARTITIONS * partitionBytes;
    return worthwhile ? new PartitionSizer(exchanges, inputBytes, partitionBytes) : undefined;
  }

  /** Is shown each task as it starts. */
  watch(result: Promise<TaskResult>): void {
    this.probe ??= result;
  }

  /** Cuts a plain text file anew. Other parts pass through. */
  async *resize(parts: AsyncIterable<PlannedPartition> | Iterable<PlannedPartition>): AsyncGenerator<PlannedPartition> {
    for await (const part of parts) {
      const { partition } = part;
      if (partition.kind !== 'text' || partition.range.kind !== 'file') {
        this.partsGiven++;
        yield part;
        continue;
      }
      const { file, start: dataStart } = partition.range;
      for (let start = dataStart; start < file.size; this.partsGiven++) {
        const end = Math.min(start + (await this.nextSize()), file.size);
        yield filePart(file, partition.form, dataStart, start, end);
        start = end;
      }
      return;
    }
  }

  /** The second partition does not wait for the probe, so that a second worker need not. */
  private async nextSize(): Promise<number> {
    const { partitionBytes } = this;
    if (this.partsGiven < 2) return this.partsGiven === 0 ? partitionBytes * PROBE_SHARE : partitionBytes;
    const probe = await this.probe?.catch(() => undefined);
    const keys = probe?.blocks.reduce(
      (sum, block) => sum + (this.exchanges.includes(block.exchange) ? block.rows : 0),
      0,
    );
    if (!probe || !keys || keys < probe.rows * MANY_KEYS) return partitionBytes;
    return Math.ceil(Math.min(partitionBytes * MAX_STRETCH, this.inputBytes / MIN_PARTITIONS));
  }
}
