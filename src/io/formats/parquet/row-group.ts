// A worker hands a row group to the driver as one block: its column chunks, then what the footer must say of them,
// then the length of that.
import { deserialize, serialize } from 'node:v8';
import { asBuffer } from '../../../support/bytes.js';
import type { ThriftStruct } from './thrift.js';

export interface ChunkSummary {
  /** As stored, and as they would be without compression. Both count the pages' headers. */
  readonly bytes: number;
  readonly uncompressedBytes: number;
  /** The stored size of the dictionary page, which comes first, or 0. */
  readonly dictionaryBytes: number;
  /** Nulls and empty lists count too. */
  readonly values: number;
  readonly statistics: ThriftStruct;
}

export interface GroupSummary {
  readonly rows: number;
  readonly chunks: readonly ChunkSummary[];
}

export function summaryBytes(summary: GroupSummary): Buffer {
  const bytes = Buffer.concat([serialize(summary), Buffer.alloc(4)]);
  bytes.writeUInt32LE(bytes.length - 4, bytes.length - 4);
  return bytes;
}

export function splitBlock(block: Uint8Array): { pages: Uint8Array; summary: GroupSummary } {
  const end = block.length - 4;
  const start = end - asBuffer(block).readUInt32LE(end);
  // The statistics would otherwise be views of the block, which is soon freed.
  return { pages: block.subarray(0, start), summary: deserialize(new Uint8Array(block.subarray(start, end))) };
}
