// What the header of an Avro result and its blocks must agree on.
import type { Compression } from '../../archives/compression.js';

/** Writers normally draw this at random. A fixed one makes the same rows give the same bytes. */
export const SYNC = Buffer.from('9d4be1f07c2a86d3b55e0fc8a1e7349b', 'hex');

export const DEFAULT_COMPRESSION: Compression = 'gzip';
