// A format says how its files are recognised, cut, read and written. Its own module is small: whatever does the work
// is imported only when a file needs it.

import type { Vector } from '../../data/batch/vector.js';
import type { Schema } from '../../data/schema.js';
import type { Compression } from '../archives/compression.js';
import type { FormulaGuard } from '../cells/cell-text.js';
import type { DataFile, ListType, Partition } from '../input/partition.js';
import type { InputRequest, Reading } from '../input/request.js';
import type { ByteSink, FileRef } from '../storage/storage.js';
import type { ResultRows } from './result-rows.js';
import type { StoredType } from './stored-type.js';
import type { TextSource } from './text/text-source.js';

export type FormatName = 'csv' | 'jsonl' | 'parquet' | 'avro' | 'table';

/** Reads, in a task, a partition that the same format has cut. */
export type PartitionReader<Own = Partition> = (partition: Own, reading: Reading) => Promise<void>;

/** For the formats that store a type for each column. */
export interface TypeOptions {
  /** The types of the columns that are known to hold lists, by name. */
  readonly lists?: ReadonlyMap<string, ListType>;
  /** How the user can declare a column's type, if not with `cast`. It completes "Declare the type with ...". */
  readonly declareWith?: string;
}

export interface WriteOptions extends TypeOptions {
  /** Absent in workers. */
  readonly warn?: (message: string) => void;
  readonly guard: FormulaGuard;
  /** Absent for the format's default. Only binary formats apply it themselves. */
  readonly compression?: Compression;
  /** The output's name, if it shares its stream with others. */
  readonly label?: string;
}

/** Turns a batch into finished bytes, which last until its next call. */
export type Encoder = (vectors: Vector[], length: number) => Uint8Array;
export type EncoderFactory = (schema: Schema, options: WriteOptions) => Encoder;

/** Gathers one task's rows into blocks, such as row groups. The bytes that it emits last only for that call. */
export type TypedEncoderFactory = (
  types: readonly StoredType[],
  expectedRows: number,
  emit: (block: Uint8Array, rows: number) => void,
) => { push(vectors: Vector[], length: number): void; finish(): void };

export interface Format {
  /** Without the dot. Results get the first. */
  readonly extensions: readonly string[];
  /** For a binary format: its first bytes, as Latin-1, and how to open a file that has them. */
  readonly binary?: { readonly signature: RegExp; open(file: FileRef): Promise<DataFile> };
  /** For a text format. `start` is the top of the text. */
  readonly text?: {
    recognises(name: string, start: string): boolean;
    open(text: TextSource, request: InputRequest): Promise<DataFile>;
  };
  /** Absent if it is only written. */
  reader?(): Promise<PartitionReader<never>>;
  /** Present if workers can encode its rows. Their bytes go after the header, in order. */
  readonly encoding?: {
    header?(schema: Schema, options: WriteOptions): Uint8Array;
    encoder(): Promise<EncoderFactory>;
  };
  /** For a format that stores a type for each column. Workers run it when `write` calls `rows.encode`. */
  typedEncoder?(compression?: Compression): Promise<TypedEncoderFactory>;
  /** Writes rows that the workers have left as records. */
  write(rows: ResultRows, sink: ByteSink, options: WriteOptions): Promise<void>;
  /** Whether each row can hold the `label`. Otherwise outputs that share a stream get a title each. */
  readonly labelsRows?: boolean;
}
