// After its header, an Avro file is blocks: a count of records, a size, that many bytes, and the sync marker.
import { crc32, inflateRawSync } from 'node:zlib';
import utils from 'avsc/lib/utils.js';
import { asBuffer } from '../../../support/bytes.js';
import { readRange } from '../../storage/files.js';
import type { AvroPartition } from './partition.js';

export const SYNC_BYTES = 16;
/** A count and a size take at most ten bytes each. */
const MAX_PREFIX_BYTES = 20;

/** Snappy data starts with its length, as a plain varint. Avro puts a checksum after it. */
async function unsnappy(block: Buffer): Promise<Buffer> {
  const { compressors } = await import('hyparquet-compressors');
  const digits = block.subarray(0, block.findIndex((byte) => byte < 0x80) + 1);
  const length = digits.reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  const bytes = asBuffer(compressors.SNAPPY?.(block.subarray(0, -4), length) as Uint8Array);
  if (crc32(bytes) !== block.readUInt32BE(block.length - 4)) throw new Error("a block's checksum is wrong");
  return bytes;
}

let inflatedBytes = 0;

/** A file's blocks are much alike in size, and one that fits in a single chunk is not copied again. */
function inflate(block: Buffer): Buffer {
  const bytes = inflateRawSync(block, { chunkSize: Math.ceil(inflatedBytes * 1.125) + 16 * 1024 });
  inflatedBytes = bytes.length;
  return bytes;
}

export const CODECS: Record<string, (block: Buffer) => Buffer | Promise<Buffer>> = {
  null: (block) => block,
  deflate: inflate,
  snappy: unsnappy,
  zstandard: async (block) => asBuffer((await import('hyparquet-compressors')).decompressZstd(block)),
};

/**
 * A partition owns the blocks that follow a marker which starts within it. Each block must end in a marker too,
 * so damage to one cannot hide the block after it.
 */
export async function* blocksOf(partition: AvroPartition): AsyncGenerator<{ count: number; bytes: Buffer }> {
  const { file, start, end, sync, codec } = partition;
  const window = await readRange(file, start, Math.min(end + SYNC_BYTES - 1, file.size));
  const bytesAt = async (from: number, to: number): Promise<Buffer> =>
    to - start <= window.length ? window.subarray(from - start, to - start) : readRange(file, from, to);

  const first = window.indexOf(sync);
  if (first < 0) return;
  for (let marker = start + first; marker < end && marker + SYNC_BYTES < file.size; ) {
    const blockStart = marker + SYNC_BYTES;
    const prefix = new utils.Tap(await bytesAt(blockStart, Math.min(blockStart + MAX_PREFIX_BYTES, file.size)));
    const [count, size] = [prefix.readLong(), prefix.readLong()];
    if (!(count >= 0 && size >= 0)) throw new Error('a block has a negative size');
    marker = blockStart + prefix.pos + size;
    const block = await bytesAt(blockStart + prefix.pos, marker + SYNC_BYTES);
    if (!block.subarray(size).equals(sync)) throw new Error('a block does not end in the sync marker');
    yield { count, bytes: await CODECS[codec](block.subarray(0, size)) };
  }
}
