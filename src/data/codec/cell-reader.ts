import { asBuffer, ownedCopy } from '../../support/bytes.js';
import { setField } from '../../support/values.js';
import {
  CELL_FLOAT64,
  CELL_INT32,
  CELL_LONG_TEXT,
  CELL_NULL,
  CELL_SHORT_TEXT,
  RECORD_HEADER_BYTES,
} from '../kernel/layout.js';
import { Opaque, TYPED_ARRAYS } from './opaque.js';
import { readText } from './text.js';

/** Decodes cells into JavaScript values, which share no memory with the bytes. */
export class CellReader {
  position = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = asBuffer(bytes);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  cell(): unknown {
    const tag = this.bytes[this.position];
    const at = this.position + 1;
    if (tag === CELL_INT32) {
      this.position = at + 4;
      return this.view.getInt32(at, true);
    }
    if (tag === CELL_FLOAT64) {
      this.position = at + 8;
      return this.view.getFloat64(at, true);
    }
    if (tag === CELL_NULL) {
      this.position = at;
      return null;
    }
    const short = tag === CELL_SHORT_TEXT;
    const start = at + (short ? 1 : 4);
    const end = start + (short ? this.bytes[at] : this.view.getUint32(at, true));
    const value = short || tag === CELL_LONG_TEXT ? readText(this.bytes, start, end) : this.opaque(start, end);
    this.position = end;
    return value;
  }

  /** Steps over a record's header and key, to its first cell. */
  enterRecord(): void {
    this.position += RECORD_HEADER_BYTES + this.view.getUint32(this.position, true);
  }

  opaque(start: number, end: number): unknown {
    this.position = start + 1;
    const kind = this.bytes[start];
    switch (kind) {
      case Opaque.list:
        return this.cellsUntil(end);
      case Opaque.false:
      case Opaque.true:
        return kind === Opaque.true;
      case Opaque.object: {
        const record: Record<string, unknown> = {};
        while (this.position < end) setField(record, this.cell() as string, this.cell());
        return record;
      }
      case Opaque.map: {
        const map = new Map<unknown, unknown>();
        while (this.position < end) map.set(this.cell(), this.cell());
        return map;
      }
      case Opaque.set:
        return new Set(this.cellsUntil(end));
      case Opaque.bigint:
        return BigInt(readText(this.bytes, start + 1, end));
      case Opaque.date:
        return new Date(this.cell() as number);
      case Opaque.typedArray:
        return new TYPED_ARRAYS[this.bytes[start + 1]](ownedCopy(this.bytes.subarray(start + 2, end)).buffer as never);
      default:
        return kind === Opaque.nan ? Number.NaN : undefined;
    }
  }

  private cellsUntil(end: number): unknown[] {
    const values: unknown[] = [];
    while (this.position < end) values.push(this.cell());
    return values;
  }
}

export function decodeValue(bytes: Uint8Array): unknown {
  return new CellReader(bytes).cell();
}
