import type { DeclaredColumn } from '../job/columns.js';
import type { InputDeclaration } from '../job/define-job.js';
import type { InputLimits, ReadOptions } from './options.js';

/** Everything that decides how the files of one input are read. */
export interface InputRequest {
  /** Empty if the file is to be read for whatever columns it has. */
  readonly columns: readonly DeclaredColumn[];
  readonly declared: Omit<InputDeclaration, 'columns'>;
  readonly options: ReadOptions;
  readonly limits: InputLimits;
  readonly partitionBytes: number;
  /** A warning that repeats from file to file is shown once, going by its `topic`. */
  warn(message: string, topic?: string): void;
}
