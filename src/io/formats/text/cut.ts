// Cuts text into partitions, and proves the guesses about where they start.
import { asBuffer, copyInto, sharedBuffer } from '../../../support/bytes.js';
import type { Boundary, PlannedPartition } from '../../input/partition.js';
import type { FileRef } from '../../storage/storage.js';
import { GUESS_WINDOW, guessRecordStart } from './framing.js';
import type { TextForm, TextPartition } from './partition.js';

export async function* cutFile(
  file: FileRef,
  form: TextForm,
  dataStart: number,
  nextSize: () => number | Promise<number>,
): AsyncGenerator<PlannedPartition> {
  for (let start = dataStart; start < file.size; ) {
    const end = Math.min(start + (await nextSize()), file.size);
    const first = start === dataStart;
    const guessFrom = first ? undefined : Math.max(dataStart, start - GUESS_WINDOW);
    const partition: TextPartition = {
      format: form.format,
      form,
      kind: 'file',
      file,
      start,
      end,
      guessFrom,
      endsFile: end === file.size,
    };
    yield { partition, weight: end - (first ? 0 : start) };
    start = end;
  }
}

/** Buffers that workers read in place. They are used again, since shared memory is slow to be collected. */
export class SharedBuffers {
  private readonly free: Buffer[] = [];

  take(length: number): Buffer {
    return this.free.pop() ?? sharedBuffer(length);
  }

  giveBack(buffer: Buffer): void {
    this.free.push(buffer);
  }
}

/** Cuts where `cutFile` would. Each partition gets a copy of what is guessed to be the open record before it. */
export async function* cutStream(
  chunks: AsyncIterable<Buffer>,
  form: TextForm,
  dataStart: number,
  partitionBytes: number,
  buffers: SharedBuffers,
  takeProgress: () => number,
): AsyncGenerator<PlannedPartition> {
  let buffer = buffers.take(partitionBytes + GUESS_WINDOW);
  let end = dataStart;
  let length = 0;
  let room = partitionBytes;

  const finish = (endsFile: boolean): PlannedPartition => {
    const full = buffer;
    const range = { kind: 'bytes', bytes: full.subarray(0, length), start: end - length, end } as const;
    const partition: TextPartition = { format: form.format, form, ...range, endsFile };
    return {
      partition,
      weight: takeProgress(),
      release: () => buffers.giveBack(full),
    };
  };

  for await (const chunk of chunks) {
    for (let done = 0; done < chunk.length; ) {
      if (room === 0) {
        const window = buffer.subarray(Math.max(0, length - GUESS_WINDOW), length);
        const open = Buffer.from(window.subarray(guessRecordStart(window, form.framing)));
        yield finish(false);
        buffer = buffers.take(partitionBytes + GUESS_WINDOW);
        copyInto(buffer, 0, open);
        [length, room] = [open.length, partitionBytes];
      }
      const taken = chunk.subarray(done, done + room);
      copyInto(buffer, length, taken);
      done += taken.length;
      length += taken.length;
      end += taken.length;
      room -= taken.length;
    }
  }
  yield finish(true);
}

export class TextBoundary implements Boundary {
  private next: number | undefined;
  /** For a stream: the bytes from there to the last cut. */
  private open = Buffer.alloc(0);

  correct(partition: TextPartition, startedAt: number): TextPartition | undefined {
    const { next, open } = this;
    if (next === undefined || startedAt === next || partition.kind === 'gzip') return undefined;
    if (partition.kind === 'file') return { ...partition, start: next, guessFrom: undefined };
    const bytes = Buffer.concat([open, partition.bytes.subarray(next + open.length - partition.start)]);
    return { ...partition, bytes, start: next };
  }

  advance(partition: TextPartition, next: number): void {
    this.next = next;
    if (partition.kind === 'bytes') this.open = Buffer.from(asBuffer(partition.bytes).subarray(next - partition.start));
  }
}
