import type { Reading } from '../../input/request.js';
import type { TextPartition } from '../text/partition.js';
import { scanText } from '../text/read-text.js';
import type { JsonLinesForm } from './form.js';
import { KernelReader } from './kernel-reader.js';
import { PlainReader } from './plain-reader.js';

export function readJsonLines(partition: TextPartition<JsonLinesForm>, reading: Reading): Promise<void> {
  // Any line may lack what a file may lack.
  const columns = reading.columns.map((column) => (column.optional ? { ...column, nullable: true } : column));
  const Reader = columns.every(({ type }) => type) ? KernelReader : PlainReader;
  return scanText(partition, new Reader(partition.form, { ...reading, columns }), reading);
}
