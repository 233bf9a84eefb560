// The task's side of reading: from a partition to batches.
import { isKernelDialect } from './csv/form.js';
import { KernelReader } from './csv/kernel-reader.js';
import { PlainReader } from './csv/plain-reader.js';
import type { Partition, TextPartition, TextRange } from './partition.js';
import type { Reading } from './request.js';
import { gunzip } from './sources/gzip.js';
import { OpenFile, readLocal, streamLocal } from './sources/local-file.js';
import type { Tally } from './tally.js';
import { type Framing, guessRecordStart } from './text/framing.js';
import { RecordScanner } from './text/record-scanner.js';

function scanFile(range: TextRange & { kind: 'file' }, framing: Framing, scanner: RecordScanner, tally: Tally): void {
  const { file, end, guessFrom } = range;
  let position = range.start;
  if (guessFrom !== undefined) position = guessFrom + guessRecordStart(readLocal(file, guessFrom, position), framing);
  tally.report.start = position;
  const open = new OpenFile(file);
  try {
    while (position < end) {
      position += scanner.pull(end - position, (target, offset, length) => open.read(target, offset, length, position));
    }
  } finally {
    open.close();
  }
}

async function scanGzip({ file, start }: TextRange & { kind: 'gzip' }, scanner: RecordScanner): Promise<void> {
  let toSkip = start;
  for await (const chunk of gunzip(file.name, streamLocal(file))) {
    scanner.push(chunk.subarray(toSkip));
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

async function readText({ form, range, endsFile }: TextPartition, reading: Reading): Promise<void> {
  const { columns, limits, tally, emit } = reading;
  const reader =
    form.format === 'jsonl'
      ? new (await import('./jsonl/reader.js')).JsonLinesReader(form, reading)
      : new (isKernelDialect(form) ? KernelReader : PlainReader)(form, columns, tally, emit);
  const scanner = new RecordScanner(form.framing, limits.maxRecordBytes, tally, (chunk) => reader.read(chunk));
  tally.report.start = range.start;
  if (range.kind === 'file') scanFile(range, form.framing, scanner, tally);
  else if (range.kind === 'bytes') scanner.push(range.bytes);
  else await scanGzip(range, scanner);
  scanner.finish(endsFile);
  if (range.kind !== 'gzip') tally.report.next = range.end - scanner.pending;
}

export async function readPartition(partition: Partition, reading: Reading): Promise<void> {
  if (partition.kind === 'parquet') return (await import('./parquet/reader.js')).readParquet(partition, reading);
  if (partition.kind === 'avro') return (await import('./avro/reader.js')).readAvro(partition, reading);
  return readText(partition, reading);
}
