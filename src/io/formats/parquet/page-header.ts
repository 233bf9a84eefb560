// A page's header is a struct in Thrift's compact protocol. Reading it here keeps hyparquet out of the workers.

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
  readonly levels?: { readonly start: number; readonly end: number };
  readonly isCompressed: boolean;
}

/** Values by the number of their field. Booleans are 0 or 1, and what a header does not need is left out. */
type Struct = (number | Struct | undefined)[];

const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, STRUCT] = [1, 2, 3, 4, 5, 6, 7, 8, 12];
const MAX_DEPTH = 8;
const MAX_FIELD = 16;
const DAMAGED = "a page's header cannot be read";

/** Past its end it reads zeros, which close every struct. */
class ThriftReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
    private readonly end: number,
  ) {}

  struct(depth: number): Struct {
    if (depth > MAX_DEPTH) throw new Error(DAMAGED);
    const fields: Struct = [];
    for (let field = 0, tag = this.byte(); tag !== 0; tag = this.byte()) {
      field = tag >> 4 ? field + (tag >> 4) : this.integer();
      const value = this.value(tag & 15, depth);
      if (field >= 0 && field < MAX_FIELD) fields[field] = value;
    }
    return fields;
  }

  private value(type: number, depth: number): Struct[number] {
    if (type === I32 || type === I16 || type === I64) return this.integer();
    if (type === STRUCT) return this.struct(depth + 1);
    if (type === TRUE || type === FALSE) return type === TRUE ? 1 : 0;
    if (type !== BINARY && type !== BYTE && type !== DOUBLE) throw new Error(DAMAGED);
    const length = type === BINARY ? this.varint() : type === BYTE ? 1 : 8;
    this.at += length;
    return undefined;
  }

  private byte(): number {
    return this.at++ < this.end ? this.bytes[this.at - 1] : 0;
  }

  private varint(): number {
    for (let value = 0, scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new Error(DAMAGED);
  }

  private integer(): number {
    const zigzag = this.varint();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }
}

function sizeIn(struct: Struct[number], field: number): number {
  const size = Array.isArray(struct) ? struct[field] : undefined;
  if (typeof size !== 'number' || size < 0 || size >= 2 ** 31) throw new Error(DAMAGED);
  return size;
}

/** Undefined if the header goes on past `end`. */
export function readPageHeader(source: Uint8Array, start: number, end: number): PageHeader | undefined {
  const reader = new ThriftReader(source, start, end);
  const header = reader.struct(0);
  if (reader.at > end) return undefined;
  const [, , , , checksum, first, , dictionary, second] = header;
  const details = dictionary ?? first ?? second;
  const isSecond = details !== undefined && details === second;
  const [bytes, packedBytes] = [sizeIn(header, 2), sizeIn(header, 3)];
  const levels = isSecond ? { start: sizeIn(second, 6), end: sizeIn(second, 6) + sizeIn(second, 5) } : undefined;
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
    isCompressed: !isSecond || (second as Struct)[7] !== 0,
  };
}

export function usesDictionary({ encoding }: PageHeader): boolean {
  return encoding === ENCODINGS.dictionary || encoding === ENCODINGS.plainDictionary;
}
