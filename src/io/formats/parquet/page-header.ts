// A page's header. Reading it here keeps hyparquet out of the workers.
import { type Struct, ThriftReader } from './thrift-reader.js';

export const ENCODINGS = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  deltas: 5,
  deltaLengths: 6,
  deltaPrefixes: 7,
  dictionary: 8,
  byteStreams: 9,
  alp: 10,
} as const;

export interface PageHeader {
  readonly kind: 'data' | 'dictionary' | 'other';
  readonly headerBytes: number;
  readonly packedBytes: number;
  readonly bytes: number;
  readonly checksum?: number;
  /** The rows of a data page, or the entries of a dictionary. */
  readonly count: number;
  readonly encoding: number;
  /** A page of version 2 starts with its levels, which are never compressed. */
  readonly levels?: { readonly start: number; readonly end: number; readonly nulls: number };
  readonly isCompressed: boolean;
}

const DAMAGED = "a page's header cannot be read";

function sizeIn(struct: Struct[number], field: number): number {
  const size = Array.isArray(struct) ? struct[field] : undefined;
  if (typeof size !== 'number' || size < 0 || size >= 2 ** 31) throw new Error(DAMAGED);
  return size;
}

/** Undefined if the header goes on past `end`. */
export function readPageHeader(source: Uint8Array, start: number, end: number): PageHeader | undefined {
  const reader = new ThriftReader(source, start, end);
  const header = reader.struct();
  if (reader.at > end) return undefined;
  const [, , , , checksum, first, , dictionary, second] = header;
  const details = dictionary ?? first ?? second;
  const isSecond = details !== undefined && details === second;
  const [bytes, packedBytes] = [sizeIn(header, 2), sizeIn(header, 3)];
  const levels = isSecond
    ? { start: sizeIn(second, 6), end: sizeIn(second, 6) + sizeIn(second, 5), nulls: sizeIn(second, 2) }
    : undefined;
  if (levels && levels.end > Math.min(bytes, packedBytes)) throw new Error(DAMAGED);
  return {
    kind: dictionary ? 'dictionary' : details ? 'data' : 'other',
    headerBytes: reader.at - start,
    packedBytes,
    bytes,
    checksum: typeof checksum === 'number' ? checksum >>> 0 : undefined,
    count: details ? sizeIn(details, 1) : 0,
    encoding: details ? sizeIn(details, isSecond ? 4 : 2) : ENCODINGS.plain,
    levels,
    isCompressed: !isSecond || (second as Struct)[7] !== false,
  };
}

export function usesDictionary({ encoding }: PageHeader): boolean {
  return encoding === ENCODINGS.dictionary || encoding === ENCODINGS.plainDictionary;
}
