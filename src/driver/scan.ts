// Runs a stage that reads an input, proving each partition's start before its rows count.
import type { Part, Partition, Piece } from '../input/partition.js';
import { Boundary } from '../input/text/cut.js';
import type { DeclaredColumn } from '../job/columns.js';
import { withoutCredentials } from '../support/urls.js';
import { counted } from '../support/wording.js';
import type { TaskResult } from '../task/task.js';
import { badRowText, type Placer } from './failures.js';
import { inOrder } from './in-order.js';
import type { OpenInput } from './inputs.js';
import type { PartitionSizer } from './partition-sizer.js';
import type { Recorder } from './recorder.js';
import type { RejectsFile } from './rejects.js';
import type { StageRun } from './stage-run.js';

/** How far the accepted partitions have come in one piece. */
interface Cursor {
  readonly piece: Piece;
  readonly boundary: Boundary;
  line: number;
}

async function* partsOf(
  input: OpenInput,
  columns: readonly DeclaredColumn[],
  sizer: PartitionSizer | undefined,
): AsyncGenerator<{ part: Part; cursor: Cursor }> {
  for await (const piece of input) {
    const cursor = { piece, boundary: new Boundary(), line: piece.firstLine + 1 };
    const parts = await piece.cut(input.request(columns));
    for await (const part of sizer?.resize(parts) ?? parts) yield { part, cursor };
  }
}

/** Gathers what there is to say about skipped rows, over all inputs. */
export class SkippedRows {
  private first: string | undefined;

  constructor(private readonly file?: RejectsFile) {}

  async add({ scan }: TaskResult, cursor: Cursor, place: Placer): Promise<void> {
    if (!scan?.rejects.length) return;
    this.first ??= badRowText(scan.rejects[0], place);
    await this.file?.add(cursor.piece.name, cursor.line, scan.rejects);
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
  const start = (partition: Partition, { piece }: Cursor): Promise<TaskResult> =>
    run.start({ partition, limit: left }, piece.name);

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
      const { piece, boundary } = cursor;
      let { partition } = part;
      let result = guessed;
      const corrected = partition.kind === 'text' && boundary.correct(partition, guessed.scan?.start ?? 0);
      if (corrected) {
        run.discard(guessed);
        partition = corrected;
        result = await start(partition, cursor);
      }
      const place: Placer = (line) => `${piece.name}, ${piece.unit} ${cursor.line + line}`;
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
