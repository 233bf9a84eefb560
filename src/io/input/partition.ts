import type { CompressionCodec, SchemaTree } from 'hyparquet';
import type { TypeName } from '../../operators/reducers/reducer.js';
import type { Locale } from '../cells/unreadable.js';
import type { CsvForm } from '../formats/csv/form.js';
import type { Framing } from '../formats/text/framing.js';
import type { FileRef } from '../storage/local/read.js';
import type { InputRequest } from './request.js';

/**
 * Some of a text file. It owns the records that end within it, so it starts with the record that is open at its
 * first byte, wherever that began. Offsets count the bytes of the text, after any gunzipping or transcoding.
 */
export type TextRange =
  /** With `guessFrom`, `start` is only a cut: the task looks for the record's start between the two. */
  | {
      readonly kind: 'file';
      readonly file: FileRef;
      readonly start: number;
      readonly end: number;
      readonly guessFrom?: number;
    }
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array; readonly start: number; readonly end: number }
  /** All of a small compressed file, which the task gunzips itself. */
  | { readonly kind: 'gzip'; readonly file: FileRef; readonly start: number };

export interface JsonLinesForm extends Locale {
  readonly format: 'jsonl';
  readonly framing: Framing;
  /** The key of each declared column. */
  readonly keys: readonly string[];
}

export interface TextPartition {
  readonly kind: 'text';
  readonly form: CsvForm | JsonLinesForm;
  readonly range: TextRange;
  readonly endsFile: boolean;
}

/** The bytes of one leaf of a Parquet column, in one row group. */
export interface ParquetChunk {
  readonly path: string[];
  readonly codec: CompressionCodec;
  readonly start: number;
  readonly end: number;
}

export interface ParquetColumn {
  readonly field: SchemaTree;
  readonly chunks: readonly ParquetChunk[];
}

/** A row group. */
export interface ParquetPartition extends Locale {
  readonly kind: 'parquet';
  readonly file: FileRef;
  readonly rows: number;
  /** One for each declared column, or undefined where the file lacks it. */
  readonly columns: readonly (ParquetColumn | undefined)[];
}

export interface AvroPartition extends Locale {
  readonly kind: 'avro';
  readonly file: FileRef;
  readonly start: number;
  readonly end: number;
  readonly schema: object;
  readonly codec: string;
  readonly sync: Uint8Array;
  /** The field of each declared column, or -1 where the file lacks it. */
  readonly places: readonly number[];
}

/** What one map task reads. It is plain data. */
export type Partition = TextPartition | ParquetPartition | AvroPartition;

/** A partition as the driver holds it. */
export interface PlannedPartition {
  readonly partition: Partition;
  /** The bytes on disk that it stands for. */
  readonly weight: number;
  /** Present if the driver holds its bytes, and to be called once they are no longer needed. */
  readonly release?: () => void;
}

/** A column as a file has it. It has no type if only its values can show one. */
export interface FileColumn {
  readonly name: string;
  readonly type?: TypeName;
}

export interface Description {
  readonly format: 'CSV' | 'lines' | 'JSON Lines' | 'Parquet' | 'Avro';
  /** What was detected, in words. */
  readonly facts: Record<string, string>;
  readonly columns: readonly FileColumn[];
  /** Whether a job's columns are found by position, for want of a header that names them. */
  readonly byPosition?: boolean;
}

/** One file of an input, or one member of an archive, opened and recognised. */
export interface DataFile {
  readonly name: string;
  readonly header: readonly string[];
  /** What its records are numbered as in messages, and how many of those come before its first partition. */
  readonly unit: 'line' | 'row';
  readonly firstLine: number;
  /** If `exhaustive`, it finds even columns that appear late, and the data file can then no longer be cut. */
  describe(exhaustive: boolean): Promise<Description>;
  /** Binds the request's columns, or throws. */
  cut(request: InputRequest): Promise<AsyncIterable<PlannedPartition> | Iterable<PlannedPartition>>;
}
