import type { Locale } from '../../cells/unreadable.js';
import type { Partition } from '../../input/partition.js';
import type { FieldPath } from '../../input/paths.js';
import type { FileRef } from '../../storage/storage.js';

export interface AvroPartition extends Partition, Locale {
  readonly file: FileRef;
  readonly start: number;
  readonly end: number;
  readonly schema: object;
  readonly codec: string;
  readonly sync: Uint8Array;
  /** Where each declared column is, if the file has it. */
  readonly paths: readonly (FieldPath | undefined)[];
}
