import { heap, kernel, Scratch } from '../../../data/kernel/heap.js';
import { ITEM_BOOL, ITEM_BYTES, ITEM_SPAN } from '../../../data/kernel/layout.js';
import { copyInto } from '../../../support/bytes.js';
import type { Compressor } from '../../archives/compression.js';
import type { ValueStore } from '../stored-values.js';
import { ChunkDictionary, type Coded } from './chunk-dictionary.js';
import type { ColumnBuffer, ColumnPlace } from './column-buffer.js';
import { ENCODINGS } from './page-header.js';
import type { ChunkSummary } from './row-group.js';
import { boundsOf } from './statistics.js';
import { type ThriftStruct, thrift } from './thrift.js';

const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
/** More than the lengths, run headers and padding of a short page take. */
const PAGE_OVERHEAD = 128;

function bitWidth(largest: number): number {
  return Math.max(1, 32 - Math.clz32(largest));
}

/** The most that items take, plain or as codes. */
function roomFor({ kind }: ValueStore, items: number, count: number): number {
  return PAGE_OVERHEAD + count * ITEM_BYTES + (kind === ITEM_SPAN ? kernel.totalLength(items, count) : 0);
}

// These two return the end of what they wrote.

function writeLevels(levels: number, count: number, largest: number, to: number): number {
  const end = kernel.writeLevels(levels, count, bitWidth(largest), to + 4);
  heap.bytes.writeUInt32LE(end - to - 4, to);
  return end;
}

function writePlain({ kind, decimal, isInt }: ValueStore, items: number, count: number, to: number): number {
  const { bytes } = heap;
  if (kind === ITEM_SPAN) return kernel.writePlainSpans(items, count, !decimal, to);
  if (isInt) return kernel.writePlainInt32s(items, count, to);
  if (kind !== ITEM_BOOL) {
    copyInto(bytes, to, bytes.subarray(items, items + count * ITEM_BYTES));
    return to + count * ITEM_BYTES;
  }
  heap.zero(to, Math.ceil(count / 8));
  for (let index = 0; index < count; index++)
    bytes[to + (index >> 3)] |= bytes[items + index * ITEM_BYTES] << (index & 7);
  return to + Math.ceil(count / 8);
}

/** Encodes columns as pages of version 1, which every reader takes. The numbers of fields are parquet.thrift's. */
export class ChunkEncoder {
  private readonly dictionary = new ChunkDictionary();
  private readonly page = new Scratch();
  private bytes = 0;
  private uncompressedBytes = 0;

  constructor(
    private readonly compress: Compressor | undefined,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  encode(column: ColumnBuffer): ChunkSummary {
    const { store, end, pageStarts } = column;
    [this.bytes, this.uncompressedBytes] = [0, 0];
    const coded = this.dictionary.build(column);
    if (coded) this.writeDictionary(store, coded);
    const dictionaryBytes = this.bytes;
    for (const [index, start] of pageStarts.entries())
      this.writeData(column, start, pageStarts[index + 1] ?? end, coded);
    const [min, max] = boundsOf(store, coded?.entries ?? column.items.address, coded?.size ?? end.items, this.page);
    const statistics = {
      3: BigInt(end.levels - end.items),
      5: max?.bytes,
      6: min?.bytes,
      7: max?.exact,
      8: min?.exact,
    };
    const { bytes, uncompressedBytes } = this;
    return { bytes, uncompressedBytes, dictionaryBytes, values: end.levels, statistics };
  }

  private writeDictionary(store: ValueStore, { entries, size }: Coded): void {
    const end = writePlain(store, entries, size, this.page.reserve(roomFor(store, entries, size)));
    this.writePage(end, { 1: DICTIONARY_PAGE, 7: { 1: size, 2: ENCODINGS.plain } });
  }

  private writeData(column: ColumnBuffer, from: ColumnPlace, to: ColumnPlace, coded: Coded | undefined): void {
    const { store, depth } = column;
    const [levels, count] = [to.levels - from.levels, to.items - from.items];
    const items = column.items.address + from.items * ITEM_BYTES;
    let at = this.page.reserve(levels * 4 + roomFor(store, items, count));
    if (depth > 0) at = writeLevels(column.repetitions.address + from.levels, levels, depth, at);
    at = writeLevels(column.definitions.address + from.levels, levels, depth * 2 + 1, at);
    if (coded) {
      const width = bitWidth(coded.size - 1);
      heap.bytes[at] = width;
      at = kernel.writeCodes(coded.codes + from.items * 4, count, width, at + 1);
    } else {
      at = writePlain(store, items, count, at);
    }
    const encoding = coded ? ENCODINGS.dictionary : ENCODINGS.plain;
    this.writePage(at, { 1: DATA_PAGE, 5: { 1: levels, 2: encoding, 3: ENCODINGS.rle, 4: ENCODINGS.rle } });
  }

  private writePage(end: number, fields: ThriftStruct): void {
    const plain = heap.bytes.subarray(this.page.address, end);
    const packed = this.compress?.(plain) ?? plain;
    const header = thrift({ ...fields, 2: plain.length, 3: packed.length });
    this.write(header);
    this.write(packed);
    this.bytes += header.length + packed.length;
    this.uncompressedBytes += header.length + plain.length;
  }
}
