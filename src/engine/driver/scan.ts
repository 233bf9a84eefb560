// Runs a stage that reads an input, proving each partition's start before its rows count.

import type { DeclaredColumn } from '../../api/columns.js';
import { Boundary } from '../../io/formats/text/cut.js';
import type { DataFile, Partition, PlannedPartition } from '../../io/input/partition.js';
import type { RejectsFile } from '../../io/sinks/rejects.js';
import type { TaskResult } from '../../operators/contract/task.js';
import { withoutCredentials } from '../../support/urls.js';
import { counted } from '../../support/wording.js';
import { badRowText, type LineLocator } from './failures.js';
import { inOrder } from './in-order.js';
import type { OpenInput } from './inputs.js';
import type { PartitionSizer } from './partition-sizer.js';
import type { Recorder } from './recorder.js';
import type { StageRun } from './stage-run.js';

/** How far the accepted partitions have come in one data file. */
interface Cursor {
  readonly dataFile: DataFile;
  readonly boundary: Boundary;
  line: number;
}

async function* partsOf(
  input: OpenInput,
  columns: readonly DeclaredColumn[],
  sizer: PartitionSizer | undefined,
): AsyncGenerator<{ part: PlannedPartition; cursor: Cursor }> {
  for await (const dataFile of input) {
    const cursor = { dataFile, boundary: new Boundary(), line: dataFile.firstLine + 1 };
    const parts = await dataFile.cut(input.request(columns));
    for await (const part of sizer?.resize(parts) ?? parts) yield { part, cursor };
  }
}

/** Gathers what there is to say about skipped rows, over all inputs. */
export class SkippedRows {
  private first: string | undefined;

  constructor(private readonly file?: RejectsFile) {}

  async add({ scan }: TaskResult, cursor: Cursor, place: LineLocator): Promise<void> {
    if (!scan?.rejects.length) return;
    this.first ??= badRowText(scan.rejects[0], place);
    await this.file?.add(cursor.dataFile.name, cursor.line, scan.rejects);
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
  input: OpenInput,
  columns: readonly DeclaredColumn[],
  run: StageRun,
  skipped: SkippedRows,
  { limit, sizer }: { limit?: number; sizer?: PartitionSizer },
): Promise<void> {
  let left = limit;
  const start = (partition: Partition, { dataFile }: Cursor): Promise<TaskResult> =>
    run.start({ partition, limit: left }, dataFile.name);

  await inOrder(
    partsOf(input, columns, sizer),
    // A task must know how many rows are still wanted.
    limit === undefined ? run.windowFor : () => 1,
    ({ part, cursor }) => {
      const result = start(part.partition, cursor);
      sizer?.watch(result);
      return { result, heavy: part.release !== undefined };
    },
    async ({ part, cursor }, guessed) => {
      const { dataFile, boundary } = cursor;
      let { partition } = part;
      let result = guessed;
      const corrected = partition.kind === 'text' && boundary.correct(partition, guessed.scan?.start ?? 0);
      if (corrected) {
        run.discard(guessed);
        partition = corrected;
        result = await start(partition, cursor);
      }
      const place: LineLocator = (line) => `${dataFile.name}, ${dataFile.unit} ${cursor.line + line}`;
      // A row that looks bad may only have been written while it was read.
      if (result.failure) await input.checkUnchanged();
      await run.accept(result, part.weight, place);
      await skipped.add(result, cursor, place);
      cursor.line += result.scan?.lines ?? 0;
      if (left !== undefined) left -= result.rows;
      if (left === 0) return false;
      if (partition.kind === 'text') boundary.advance(partition, result.scan?.next ?? 0);
      part.release?.();
      return true;
    },
  );
  await input.checkUnchanged();
}
