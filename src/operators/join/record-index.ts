import { heap, kernel, type Spans, spanCount } from '../../data/kernel/heap.js';
import { RESULT_CURSOR } from '../../data/kernel/layout.js';
import { KiB, MiB } from '../../support/units.js';

/**
 * Finds records by key, and writes the address of the first with each key to `found`, or 0. It holds no room of its
 * own to work in, so that it can outlast a task. `kernel/assembly/join.ts` describes the two kinds.
 */
export type RecordIndex =
  | { readonly kind: 'keys'; find(keys: Spans, found: Int32Array): void }
  | { readonly kind: 'wholes'; find(numbers: Float64Array, found: Int32Array): void };

const ENTRY_BYTES = 8;
const SLOTS_PER_RECORD = 2;

function zeros(length: number): number {
  const address = heap.allocate(length);
  heap.zero(address, length);
  return address;
}

/** A bitmap is worth some more memory than a hash table, since it needs no hashing and keeps near keys together. */
function maxBitmapBytes(count: number): number {
  return Math.max(256 * KiB, Math.min(count * 64, count * 12 + 8 * MiB));
}

/** The records can no longer be listed or copied afterwards. */
export function indexRecords(records: Spans): RecordIndex {
  const count = spanCount(records);
  const wordCount = Math.ceil(kernel.rangeOfWholes(records.byteOffset, count) / 32);
  if (wordCount * ENTRY_BYTES <= maxBitmapBytes(count)) {
    const lowest = heap.result(RESULT_CURSOR);
    const bitmap = [lowest, zeros((wordCount + 1) * ENTRY_BYTES), wordCount, zeros(count * 4)];
    kernel.indexWholes(records.byteOffset, count, ...bitmap);
    return {
      kind: 'wholes',
      find: (numbers, found) => kernel.findWholes(numbers.byteOffset, found.length, found.byteOffset, ...bitmap),
    };
  }
  const slotCount = count * SLOTS_PER_RECORD;
  const slots = zeros(slotCount * ENTRY_BYTES);
  kernel.indexKeys(records.byteOffset, count, slots, slotCount);
  return {
    kind: 'keys',
    find: (keys, found) => kernel.findKeys(keys.byteOffset, found.length, found.byteOffset, slots, slotCount),
  };
}
