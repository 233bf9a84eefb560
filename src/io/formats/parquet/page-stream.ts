// Goes through a column chunk a page at a time, so that the size of a row group does not matter.
import { heap, Scratch } from '../../../data/kernel/heap.js';
import { KiB, MiB } from '../../../support/units.js';
import { readRange } from '../../storage/files.js';
import { OpenFile } from '../../storage/local/read.js';
import { type FileRef, isRemote } from '../../storage/storage.js';
import { decompress } from './decompress.js';
import { type PageHeader, readPageHeader } from './page-header.js';
import type { ParquetChunk } from './partition.js';
import { type Waiting, waitFor } from './waiting.js';

/** Enough for a header, unless it has long statistics. */
const HEADER_BYTES = 256;
/** Half of what a task can have. Writers keep pages far smaller. */
const MAX_PAGE_BYTES = 1024 * MiB;

/** Reads ranges of a file onto the heap. */
export class HeapFile {
  /** How much is worth reading beyond what is wanted. */
  readonly readAhead: number;
  /** For decompressing, which its columns take turns at. */
  readonly work = new Scratch();
  private readonly local: OpenFile | undefined;

  constructor(readonly file: FileRef) {
    this.local = isRemote(file) ? undefined : new OpenFile(file);
    this.readAhead = this.local ? 2 * KiB : 4 * MiB;
  }

  get isLocal(): boolean {
    return this.local !== undefined;
  }

  *read(start: number, end: number, room: Scratch): Waiting {
    if (!this.local) return void room.store(yield* waitFor(readRange(this.file, start, end)));
    const address = room.reserve(end - start);
    this.local.read(heap.bytes, address, end - start, start);
  }

  close(): void {
    this.local?.close();
  }
}

export class PageStream {
  private chunk: ParquetChunk = { codec: 'UNCOMPRESSED', start: 0, end: 0 };
  /** Where the next page's header is in the file. */
  private position = 0;
  private readonly window = new Scratch();
  private windowStart = 0;
  private windowEnd = 0;

  constructor(private readonly source: HeapFile) {}

  open(chunk: ParquetChunk): void {
    const { start, end } = chunk;
    if (!(start >= 0 && start <= end && end <= this.source.file.size)) throw new Error('it points past its own end');
    this.chunk = chunk;
    this.position = start;
  }

  *next(): Waiting<PageHeader> {
    const rest = this.chunk.end - this.position;
    if (rest === 0) throw new Error('a column has fewer rows than its row group');
    for (let length = Math.min(HEADER_BYTES, rest); ; length = Math.min(length * 16, rest)) {
      const address = yield* this.fetch(this.position, length);
      const header = readPageHeader(heap.bytes, address, address + length);
      if (header ? header.headerBytes + header.packedBytes > rest : length === rest)
        throw new Error('a page goes past the end of its column');
      if (!header) continue;
      if (header.bytes > MAX_PAGE_BYTES) throw new Error('a page claims to hold over 1 GiB');
      this.position += header.headerBytes + header.packedBytes;
      return header;
    }
  }

  /** Puts the `bytes` of the page whose header came last in `room`. */
  *unpack({ packedBytes, bytes, checksum, levels, isCompressed }: PageHeader, room: Scratch): Waiting {
    const start = yield* this.fetch(this.position - packedBytes, packedBytes);
    const end = start + packedBytes;
    if (
      checksum !== undefined &&
      process.getBuiltinModule('node:zlib').crc32(heap.bytes.subarray(start, end)) !== checksum
    )
      throw new Error("a page's checksum is wrong");
    const plain = levels?.end ?? 0;
    const codec = isCompressed ? this.chunk.codec : 'UNCOMPRESSED';
    yield* decompress(codec, { start: start + plain, end }, bytes - plain, room, plain, this.source.work);
    if (plain > 0) heap.bytes.copyWithin(room.address, start, start + plain);
  }

  /** Gives the address of some of the chunk's bytes, which last until the next call. */
  private *fetch(start: number, length: number): Waiting<number> {
    if (start < this.windowStart || start + length > this.windowEnd) {
      const end = Math.min(start + length + this.source.readAhead, this.chunk.end);
      yield* this.source.read(start, end, this.window);
      [this.windowStart, this.windowEnd] = [start, end];
    }
    return this.window.address + start - this.windowStart;
  }
}
