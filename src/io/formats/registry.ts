import type { Partition } from '../input/partition.js';
import { avro } from './avro/format.js';
import { csv } from './csv/format.js';
import type { Format, FormatName, PartitionReader } from './format.js';
import { jsonl } from './jsonl/format.js';
import { parquet } from './parquet/format.js';
import { table } from './table/format.js';

/** Text is tried against the formats from the last to the first, since anything can be taken for CSV. */
export const FORMATS: Record<FormatName, Format> = { csv, jsonl, parquet, avro, table };

export async function readerOf({ format }: Partition): Promise<PartitionReader> {
  return (await FORMATS[format].reader?.()) as PartitionReader;
}
