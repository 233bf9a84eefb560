// With many keys, each partition's partials are nearly as large as its rows, and merging them is most of a job's
// work. Longer partitions combine more. Unless the user has set a size, the driver therefore reads a short first
// partition, and goes by the number of keys in that. The input and the job decide this, never the worker count.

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
  private tasksStarted = 0;

  private constructor(
    private readonly exchanges: readonly number[],
    private readonly inputBytes: number,
    private readonly partitionBytes: number,
  ) {}

  /** Undefined where there is nothing to gain. */
  static for(stage: Stage, inputBytes: number | undefined, partitionBytes: number): PartitionSizer | undefined {
    const exchanges = [...allSteps(stage.steps)].flatMap((step) =>
      step.combinesByKey && step.target ? step.target.exchange.id : [],
    );
    const worthwhile =
      exchanges.length > 0 && inputBytes !== undefined && inputBytes > 1.5 * MIN_PARTITIONS * partitionBytes;
    return worthwhile ? new PartitionSizer(exchanges, inputBytes, partitionBytes) : undefined;
  }

  /** Is shown each task as it starts. */
  watch(result: Promise<TaskResult>): void {
    this.probe ??= result;
    this.tasksStarted++;
  }

  /** The second partition does not wait for the probe, so that a second worker need not. */
  async nextSize(): Promise<number> {
    const { partitionBytes } = this;
    if (this.tasksStarted < 2) return this.tasksStarted === 0 ? partitionBytes * PROBE_SHARE : partitionBytes;
    const probe = await this.probe?.catch(() => undefined);
    const keys = probe?.blocks.reduce(
      (sum, block) => sum + (this.exchanges.includes(block.exchange) ? block.rows : 0),
      0,
    );
    if (!probe || !keys || keys < probe.rows * MANY_KEYS) return partitionBytes;
    return Math.ceil(Math.min(partitionBytes * MAX_STRETCH, this.inputBytes / MIN_PARTITIONS));
  }
}
