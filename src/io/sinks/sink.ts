// A sink takes the outputs of one pass: open, write each output, and then commit or abort.

import type { Row } from '../../data/codec/rows.js';
import type { Compression } from '../archives/compression.js';
import type { FormulaGuard } from '../cells/cell-text.js';
import type { FormatName, TypeOptions } from '../formats/format.js';
import type { Output, ResultRows } from '../formats/result-rows.js';
import type { StagedFiles } from '../storage/staged-files.js';
import type { ByteSink } from '../storage/storage.js';

/** What a sink gets from its pass. */
export interface SinkContext {
  /** Files made here appear together with the pass's own, such as its rejects. */
  readonly files: StagedFiles;
  readonly guard: FormulaGuard;
  readonly compression?: Compression;
  readonly warn: (message: string) => void;
}

/** What `runJob` reports of the outputs, by their names. */
export interface Delivered {
  readonly outputs?: Record<string, Row[]>;
  readonly files?: Record<string, string>;
}

export interface Sink {
  /** The format that it writes. Where workers can encode that, outputs come as its bytes. */
  readonly format?: FormatName;
  /** The compression that its name asks for, if the run gives none. */
  readonly compression?: Compression;
  /** The columns by whose values it wants each output's rows brought together. */
  readonly partitionBy?: readonly string[];
  /** What it knows of the columns' types, beyond what the job declares. */
  readonly types?: TypeOptions;
  /** Once it is open: whether each encoded row is to name its output. */
  readonly labelsRows?: boolean;
  /** It is called before any work is done, so that a place that cannot be written fails at once. */
  open(outputs: readonly Output[], context: SinkContext): Promise<void>;
  /** Where an encoded output's blocks can go as soon as they are made. Those are then left out of `write`. */
  direct?(output: Output): ByteSink | undefined;
  /** The same for records, which a program takes at its own pace. */
  live?(output: Output): ByteSink;
  write(output: Output, rows: ResultRows): Promise<void>;
  /** Makes all that was written appear. */
  commit(): Promise<Delivered>;
  /** Takes back what has not been committed. It is called after every pass, and may be called in the middle of one. */
  abort(): Promise<void>;
}
