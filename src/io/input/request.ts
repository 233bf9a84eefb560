import type { DeclaredColumn } from '../../api/columns.js';
import type { InputDeclaration } from '../../api/define-job.js';
import type { BatchConsumer } from '../../data/batch/batch.js';
import type { TempFolder } from '../../support/temp-folder.js';
import type { InputLimits, ReadOptions } from './options.js';
import type { Tally } from './tally.js';

/** Everything that decides how the files of one input are read. */
export interface InputRequest {
  /** Empty if the file is to be read for whatever columns it has. */
  readonly columns: readonly DeclaredColumn[];
  readonly declared: Omit<InputDeclaration, 'columns'>;
  readonly options: ReadOptions;
  readonly limits: InputLimits;
  readonly partitionBytes: number;
  /** Whether the input has enough files to keep a pool busy with one task for each. */
  readonly manyFiles?: boolean;
  /** For formats that need random access but arrive as a stream. */
  readonly temp: TempFolder;
  /** A warning that repeats from file to file is shown once, going by its `topic`. */
  warn(message: string, topic?: string): void;
}

/** What a task reads a partition for. */
export interface Reading {
  readonly columns: readonly DeclaredColumn[];
  readonly limits: InputLimits;
  readonly tally: Tally;
  readonly emit: BatchConsumer;
}
