// Thrift's compact protocol, in which Parquet describes its pages and row groups. It makes no bigint and no string.
import { BINARY, BYTE, DOUBLE, FALSE, I16, I64, LIST, LONG_LIST, STRUCT, TRUE } from './thrift-types.js';

/** A struct's values by the number of their field, or a list's by their place. A binary is its start and its end. */
export type Struct = (number | boolean | Struct | undefined)[];

const MAX_DEPTH = 32;
/** Later fields are left out. */
const MAX_FIELD = 13;
const DAMAGED = 'its description of itself cannot be read';

/** Past its end it reads zeros, which close every struct. */
export class ThriftReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
    private readonly end: number,
  ) {}

  /** `onField` is told where each of the struct's own values lay. */
  struct(depth = 0, onField?: (field: number, start: number, end: number) => void): Struct {
    const fields: Struct = new Array(MAX_FIELD);
    for (let field = 0, tag = this.byte(); tag !== 0; tag = this.byte()) {
      field = tag >> 4 ? field + (tag >> 4) : this.integer();
      const start = this.at;
      const value = this.value(tag & 15, depth + 1);
      if (field >= 0 && field < MAX_FIELD) fields[field] = value;
      onField?.(field, start, this.at);
    }
    return fields;
  }

  private value(type: number, depth: number): Struct[number] {
    if (type >= I16 && type <= I64) return this.integer();
    if (depth > MAX_DEPTH) throw new Error(DAMAGED);
    if (type === STRUCT) return this.struct(depth);
    if (type === LIST) return this.list(depth);
    if (type === TRUE || type === FALSE) return type === TRUE;
    if (type !== BINARY && type !== BYTE && type !== DOUBLE) throw new Error(DAMAGED);
    const length = type === BINARY ? this.varint() : type === BYTE ? 1 : 8;
    this.at += length;
    return [this.at - length, this.at];
  }

  private list(depth: number): Struct {
    const tag = this.byte();
    const length = tag >> 4 === LONG_LIST ? this.varint() : tag >> 4;
    // In a list, even a boolean takes a byte.
    const type = Math.max(tag & 15, BYTE);
    const items: Struct = [];
    while (items.length < length && this.at <= this.end) items.push(this.value(type, depth + 1));
    return items;
  }

  private byte(): number {
    return this.at++ < this.end ? this.bytes[this.at - 1] : 0;
  }

  private varint(): number {
    let byte = this.byte();
    let value = byte & 127;
    for (let scale = 128; byte > 127; scale *= 128) {
      if (scale > 2 ** 63) throw new Error(DAMAGED);
      byte = this.byte();
      value += (byte & 127) * scale;
    }
    return value;
  }

  private integer(): number {
    const zigzag = this.varint();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }
}
