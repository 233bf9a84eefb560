import { heap, Scratch } from '../../../data/kernel/heap.js';
import { ITEM_BYTES } from '../../../data/kernel/layout.js';
import { copyInto } from '../../../support/bytes.js';
import { MiB } from '../../../support/units.js';
import { type Compression, loadCompressor } from '../../archives/compression.js';
import { snappyCompressor } from '../../archives/snappy.js';
import type { TypedEncoderFactory } from '../format.js';
import { ChunkEncoder } from './chunk-encoder.js';
import { ColumnBuffer } from './column-buffer.js';
import { summaryBytes } from './row-group.js';

/** A task's rows make one row group, unless their columns take more memory than this. */
const MAX_GROUP_BYTES = 32 * MiB;

export async function parquetEncoder(compression: Compression = 'snappy'): Promise<TypedEncoderFactory> {
  const compress = await loadCompressor(compression);
  return (types, expectedRows, emit) => {
    const room = Math.min(expectedRows, Math.floor(MAX_GROUP_BYTES / ITEM_BYTES / types.length));
    const columns = types.map((type) => new ColumnBuffer(type, room));
    const block = new Scratch();
    let [length, rows] = [0, 0];

    function write(bytes: Uint8Array): void {
      const start = block.extend(length + bytes.length, length);
      copyInto(heap.bytes, start + length, bytes);
      length += bytes.length;
    }

    const encoder = new ChunkEncoder(compression === 'snappy' ? snappyCompressor() : compress, write);

    function finish(): void {
      if (rows === 0) return;
      write(summaryBytes({ rows, chunks: columns.map((column) => encoder.encode(column)) }));
      emit(heap.bytes.subarray(block.address, block.address + length), rows);
      for (const column of columns) column.clear();
      [length, rows] = [0, 0];
    }

    return {
      push(vectors, count) {
        for (const [index, column] of columns.entries()) column.append(vectors[index], count);
        rows += count;
        if (columns.reduce((sum, { bytes }) => sum + bytes, 0) >= MAX_GROUP_BYTES) finish();
      },
      finish,
    };
  };
}
