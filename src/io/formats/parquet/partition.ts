import type { CompressionCodec, SchemaTree } from 'hyparquet';
import type { Locale } from '../../cells/unreadable.js';
import type { Partition } from '../../input/partition.js';
import type { FileRef } from '../../storage/storage.js';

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
export interface ParquetPartition extends Partition, Locale {
  readonly file: FileRef;
  readonly rows: number;
  /** One for each declared column, or undefined where the file lacks it. */
  readonly columns: readonly (ParquetColumn | undefined)[];
}
