// Cuts text into partitions, and proves the guesses about where they start.
import { asBuffer, copyInto, sharedBuffer } from '../../../support/bytes.js';
import type { PlannedPartition, TextPartition } from '../../input/partition.js';
import type { FileRef } from '../../storage/local/read.js';
import { GUESS_WINDOW, guessRecordStart } from './framing.js';

type Form = TextPartition['form'];

export function filePart(file: FileRef, form: Form, dataStart: number, start: number, end: number): PlannedPartition {
  const first = start === dataStart;
  const range = {
    kind: 'file',
    file,
    start,
    end,
    guessFrom: first ? undefined : Math.max(dataStart, start - GUESS_WINDOW),
  } as const;
  return { partition: { kind: 'text', form, range, endsFile: end === file.size }, weight: end - (first ? 0 : start) };
}

export function* cutFile(
  file: FileRef,
  form: Form,
  dataStart: number,
  partitionBytes: number,
): Generator<PlannedPartition> {
  for (let start = dataStart; start < file.size; start += partitionBytes) {
    yield filePart(file, form, dataStart, start, Math.min(start + partitionBytes, file.size));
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
  form: Form,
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
    return {
      partition: { kind: 'text', form, range, endsFile },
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

/** Where the partitions accepted so far have left off in a file. */
export class Boundary {
  private next: number | undefined;
  /** For a stream: the bytes from there to the last cut. */
  private open = Buffer.alloc(0);

  /** Undefined if a partition started in the right place, and otherwise the partition that does. */
  correct(partition: TextPartition, startedAt: number): TextPartition | undefined {
    const { next, open } = this;
    const { range } = partition;
    if (next === undefined || startedAt === next || range.kind === 'gzip') return undefined;
    if (range.kind === 'file') return { ...partition, range: { ...range, start: next, guessFrom: undefined } };
    const bytes = Buffer.concat([open, range.bytes.subarray(next + open.length - range.start)]);
    return { ...partition, range: { ...range, bytes, start: next } };
  }

  advance({ range }: TextPartition, next: number): void {
    this.next = next;
    if (range.kind === 'bytes') this.open = Buffer.from(asBuffer(range.bytes).subarray(next - range.start));
  }
}
