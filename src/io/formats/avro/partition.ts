import type { Locale } from '../../cells/unreadable.js';
import type { Partition } from '../../input/partition.js';
import type { FileRef } from '../../storage/storage.js';

export interface AvroPartition extends Partition, Locale {
  readonly file: FileRef;
  readonly start: number;
  readonly end: number;
  readonly schema: object;
  readonly codec: string;
  readonly sync: Uint8Array;
  /** The field of each declared column, or -1 where the file lacks it. */
  readonly places: readonly number[];
}
