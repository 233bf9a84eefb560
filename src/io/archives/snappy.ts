import { heap, kernel, Scratch } from '../../data/kernel/heap.js';
import { SNAPPY_TABLE_BITS } from '../../data/kernel/layout.js';
import type { Compressor } from './compression.js';

/** For one task. It takes bytes that are on the heap, and what it returns lasts until its next call. */
export function snappyCompressor(): Compressor {
  const table = heap.allocate(2 << SNAPPY_TABLE_BITS);
  const packed = new Scratch();
  return ({ byteOffset, length }) => {
    const start = packed.reserve(32 + length + Math.ceil(length / 6));
    return heap.bytes.subarray(start, kernel.snappyCompress(byteOffset, length, table, start));
  };
}
