// After its header, an Avro file is blocks: a count of records, a size, that many bytes, and the sync marker.
import utils from 'avsc/lib/utils.js';
import { readRange } from '../../storage/files.js';
import { CODECS } from './codecs.js';
import type { AvroPartition } from './partition.js';

export const SYNC_BYTES = 16;
/** A count and a size take at most ten bytes each. */
const MAX_PREFIX_BYTES = 20;

/**
 * A partition owns the blocks that follow a marker which starts within it. Each block must end in a marker too,
 * so damage to one cannot hide the block after it.
 */
export async function* blocksOf(partition: AvroPartition): AsyncGenerator<{ count: number; bytes: Buffer }> {
  const { file, start, end, sync, codec } = partition;
  const window = await readRange(file, start, Math.min(end + SYNC_BYTES - 1, file.size));
  const bytesAt = async (from: number, to: number): Promise<Buffer> =>
    to - start <= window.length ? window.subarray(from - start, to - start) : readRange(file, from, to);

  const decompress = CODECS[codec]();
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
    yield { count, bytes: await decompress(block.subarray(0, size)) };
  }
}
