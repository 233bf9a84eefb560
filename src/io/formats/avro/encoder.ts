import { crc32, deflateRawSync } from 'node:zlib';
import { Packer } from '../../../data/batch/packer.js';
import { heap, Scratch } from '../../../data/kernel/heap.js';
import { copyInto, varint } from '../../../support/bytes.js';
import { KiB } from '../../../support/units.js';
import { type Compression, type Compressor, loadCompressor } from '../../archives/compression.js';
import { snappyCompressor } from '../../archives/snappy.js';
import type { TypedEncoderFactory } from '../format.js';
import { CellEncoder } from './cell-encoder.js';
import { DEFAULT_COMPRESSION, SYNC } from './container.js';

/** A block ends with the row that brings it to this size. */
const BLOCK_BYTES = 256 * KiB;

const deflate: Compressor = (bytes) => deflateRawSync(bytes, { level: 3 });

function snappyWithChecksum(): Compressor {
  const compress = snappyCompressor();
  return (bytes) => {
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32BE(crc32(bytes));
    return Buffer.concat([compress(bytes), checksum]);
  };
}

export async function avroEncoder(compression: Compression = DEFAULT_COMPRESSION): Promise<TypedEncoderFactory> {
  const library = compression === 'gzip' ? deflate : await loadCompressor(compression);
  return (types, _expectedRows, emit) => {
    const compress = compression === 'snappy' ? snappyWithChecksum() : library;
    const encoders = types.map((type) => new CellEncoder(type));
    const packer = new Packer();
    const block = new Scratch();
    let [length, rows] = [0, 0];

    function append(from: number, to: number): void {
      const start = block.extend(length + to - from, length);
      copyInto(heap.bytes, start + length, heap.bytes.subarray(from, to));
      length += to - from;
    }

    function finish(): void {
      if (rows === 0) return;
      const plain = heap.bytes.subarray(block.address, block.address + length);
      const packed = compress?.(plain) ?? plain;
      emit(Buffer.concat([Buffer.from([...varint(rows * 2), ...varint(packed.length * 2)]), packed, SYNC]), rows);
      [length, rows] = [0, 0];
    }

    return {
      push(vectors, count) {
        const cells = encoders.map((encoder, index) => encoder.encode(vectors[index], count));
        const records = packer.joined(cells, count);
        let from = records[0];
        for (let row = 0; row < count; row++) {
          const end = records[row * 2] + records[row * 2 + 1];
          rows++;
          if (length + end - from < BLOCK_BYTES && row + 1 < count) continue;
          append(from, end);
          from = end;
          if (length >= BLOCK_BYTES) finish();
        }
      },
      finish,
    };
  };
}
