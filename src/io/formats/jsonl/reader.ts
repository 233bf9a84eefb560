import { asOmissible } from '../../input/bind.js';
import type { Reading } from '../../input/request.js';
import type { TextPartition } from '../text/partition.js';
import { scanText } from '../text/read-text.js';
import type { JsonLinesForm } from './form.js';
import { KernelReader } from './kernel-reader.js';
import { PlainReader } from './plain-reader.js';

export function readJsonLines(partition: TextPartition<JsonLinesForm>, reading: Reading): Promise<void> {
  const columns = reading.columns.map(asOmissible);
  const Reader = columns.every(({ type }) => type) ? KernelReader : PlainReader;
  return scanText(partition, new Reader(partition.form, { ...reading, columns }), reading);
}
