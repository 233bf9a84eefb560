// The task's side of reading: from a partition to batches.

import { GzipReader } from '../../archives/gunzip-into.js';
import { gunzip } from '../../archives/gzip.js';
import type { Partition, TextPartition, TextRange } from '../../input/partition.js';
import type { Reading } from '../../input/request.js';
import type { Tally } from '../../input/tally.js';
import { ByteStream } from '../../storage/byte-stream.js';
import { isRemote, OpenFile, readLocal } from '../../storage/local/read.js';
import { streamFile, streamRange } from '../../storage/read-range.js';
import { isKernelDialect } from '../csv/form.js';
import { KernelReader } from '../csv/kernel-reader.js';
import { PlainReader } from '../csv/plain-reader.js';
import { type Framing, guessRecordStart } from './framing.js';
import { RecordScanner } from './record-scanner.js';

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

/** One request brings both the bytes to guess from and the partition's own. */
async function scanRemote(
  range: TextRange & { kind: 'file' },
  framing: Framing,
  scanner: RecordScanner,
  tally: Tally,
): Promise<void> {
  const { file, start, end, guessFrom = start } = range;
  const stream = new ByteStream(streamRange(file, guessFrom, end));
  try {
    const skipped = guessFrom < start ? guessRecordStart(await stream.peek(start - guessFrom), framing) : 0;
    stream.skip(skipped);
    tally.report.start = guessFrom + skipped;
    for await (const chunk of stream) scanner.push(chunk);
  } finally {
    stream.close();
  }
}

function scanLocalGzip(reader: GzipReader, start: number, scanner: RecordScanner): void {
  try {
    reader.read(Buffer.allocUnsafe(start), 0, start);
    while (scanner.pull(Infinity, (target, offset, length) => reader.read(target, offset, length)) > 0);
  } finally {
    reader.close();
  }
}

async function scanGzip({ file, start }: TextRange & { kind: 'gzip' }, scanner: RecordScanner): Promise<void> {
  const reader = isRemote(file) ? undefined : GzipReader.for(file);
  if (reader) return scanLocalGzip(reader, start, scanner);
  let toSkip = start;
  for await (const chunk of gunzip(file.name, streamFile(file))) {
    scanner.push(chunk.subarray(toSkip));
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

async function readText({ form, range, endsFile }: TextPartition, reading: Reading): Promise<void> {
  const { columns, limits, tally, emit } = reading;
  const reader =
    form.format === 'jsonl'
      ? new (await import('../jsonl/reader.js')).JsonLinesReader(form, reading)
      : new (isKernelDialect(form) ? KernelReader : PlainReader)(form, columns, tally, emit);
  const scanner = new RecordScanner(form.framing, columns.length, limits.maxRecordBytes, tally, (chunk) =>
    reader.read(chunk),
  );
  tally.report.start = range.start;
  if (range.kind === 'file' && isRemote(range.file)) await scanRemote(range, form.framing, scanner, tally);
  else if (range.kind === 'file') scanFile(range, form.framing, scanner, tally);
  else if (range.kind === 'bytes') scanner.push(range.bytes);
  else await scanGzip(range, scanner);
  scanner.finish(endsFile);
  if (range.kind !== 'gzip') tally.report.next = range.end - scanner.pending;
}

export async function readPartition(partition: Partition, reading: Reading): Promise<void> {
  if (partition.kind === 'parquet') return (await import('../parquet/reader.js')).readParquet(partition, reading);
  if (partition.kind === 'avro') return (await import('../avro/reader.js')).readAvro(partition, reading);
  return readText(partition, reading);
}
