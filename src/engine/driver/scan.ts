// Runs a stage that reads an input, proving each partition's start before its rows count.

import type { DeclaredColumn } from '../../data/column-types.js';
import type { Partition, PlannedPartition } from '../../io/input/partition.js';
import type { ScanReport } from '../../io/input/tally.js';
import type { RejectsFile } from '../../io/sinks/rejects.js';
import type { Position, RowSource } from '../../io/sources/row-source.js';
import type { TaskResult } from '../../operators/contract/task.js';
import { inOrder } from '../../support/in-order.js';
import { withoutCredentials } from '../../support/urls.js';
import { counted } from '../../support/wording.js';
import { badRowText } from './failures.js';
import type { PartitionSizer } from './partition-sizer.js';
import type { Recorder } from './recorder.js';
import type { StageRun } from './stage-run.js';

async function* partitionsOf(
  input: RowSource,
  columns: readonly DeclaredColumn[],
  sizer: PartitionSizer | undefined,
): AsyncGenerator<PlannedPartition & { position: Position }> {
  for await (const { position, partitions } of input.shards(columns, sizer && (() => sizer.nextSize())))
    for await (const planned of partitions) yield { ...planned, position };
}

/** Gathers what there is to say about skipped rows, over all inputs. */
export class SkippedRows {
  private first: string | undefined;

  constructor(private readonly file?: RejectsFile) {}

  async add({ scan }: TaskResult, position: Position): Promise<void> {
    if (!scan?.rejects.length) return;
    this.first ??= badRowText(scan.rejects[0], position.locate);
    await this.file?.add(position.name, position.line, scan.rejects);
  }

  warn(recorder: Recorder, rejectsPath: string | undefined): void {
    const { badRows } = recorder.stats;
    if (badRows === 0) return;
    const kept =
      rejectsPath === undefined ? '--rejects FILE would keep them' : `kept in ${withoutCredentials(rejectsPath)}`;
    recorder.warn(`Skipped ${counted(badRows, 'bad row')} (${kept}). The first: ${this.first}`);
  }
}

export async function scanInput(
  input: RowSource,
  columns: readonly DeclaredColumn[],
  run: StageRun,
  skipped: SkippedRows,
  { limit, sizer }: { limit?: number; sizer?: PartitionSizer },
): Promise<void> {
  let left = limit;
  const start = (partition: Partition, { name }: Position): Promise<TaskResult> =>
    run.start({ partition, limit: left }, name);

  await inOrder(
    partitionsOf(input, columns, sizer),
    // A task must know how many rows are still wanted.
    limit === undefined ? run.windowFor : () => 1,
    ({ partition, position, release }) => {
      const result = start(partition, position);
      sizer?.watch(result);
      return { result, heavy: release !== undefined };
    },
    async ({ partition, position, weight, release }, guessed) => {
      const corrected = position.correct(partition, guessed.scan);
      if (corrected) run.discard(guessed);
      const result = corrected ? await start(corrected, position) : guessed;
      // A row that looks bad may only have been written while it was read.
      if (result.failure) await input.checkUnchanged();
      await run.accept(result, weight, position.locate);
      await skipped.add(result, position);
      if (left !== undefined) left -= result.rows;
      if (left === 0) return false;
      position.advance(corrected ?? partition, result.scan as ScanReport);
      release?.();
      return true;
    },
  );
  await input.checkUnchanged();
}
