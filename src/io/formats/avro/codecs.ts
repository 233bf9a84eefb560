import { crc32, inflateRawSync } from 'node:zlib';
import { heap, kernel, Scratch } from '../../../data/kernel/heap.js';
import { MAX_SNAPPY_RATIO, ZSTD_WORK_BYTES } from '../../../data/kernel/layout.js';
import { asBuffer } from '../../../support/bytes.js';
import { KiB, MiB } from '../../../support/units.js';

/** Serves one partition. What it returns lasts until its next call. */
type Decompressor = (block: Buffer) => Buffer | Promise<Buffer>;

/** A file's blocks are much alike in size, and one that fits in a single chunk is not copied again. */
function inflater(): Decompressor {
  let size = 0;
  return (block) => {
    const bytes = inflateRawSync(block, { chunkSize: Math.ceil(size * 1.125) + 16 * KiB });
    size = bytes.length;
    return bytes;
  };
}

/** Snappy data starts with its length, as a plain varint. Avro puts a checksum after it. */
function snappyDecompressor(): Decompressor {
  const [packed, plain] = [new Scratch(), new Scratch()];
  return (block) => {
    const digits = block.subarray(0, block.findIndex((byte) => byte < 0x80) + 1);
    const size = digits.reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0);
    const start = packed.store(block);
    const isSound = block.length > 4 && size <= block.length * MAX_SNAPPY_RATIO;
    if (!isSound || !kernel.decompressSnappy(start, start + block.length - 4, plain.reserve(size), size))
      throw new Error('a block does not decompress');
    const bytes = heap.bytes.subarray(plain.address, plain.address + size);
    if (crc32(bytes) !== block.readUInt32BE(block.length - 4)) throw new Error("a block's checksum is wrong");
    return bytes;
  };
}

/** A frame need not say its size. The library reads those that outgrow the room, and the rarer kinds. */
function zstdDecompressor(): Decompressor {
  const [packed, plain, work] = [new Scratch(), new Scratch(), heap.allocate(ZSTD_WORK_BYTES)];
  let room = MiB;
  return async (block) => {
    const start = packed.store(block);
    const size = kernel.decompressZstdWithin(start, start + block.length, plain.reserve(room), room, work);
    if (size >= 0) return heap.bytes.subarray(plain.address, plain.address + size);
    const bytes = asBuffer((await import('hyparquet-compressors')).decompressZstd(block));
    room = Math.max(room, bytes.length * 2);
    return bytes;
  };
}

export const CODECS: Record<string, () => Decompressor> = {
  null: () => (block) => block,
  deflate: inflater,
  snappy: snappyDecompressor,
  zstandard: zstdDecompressor,
};
