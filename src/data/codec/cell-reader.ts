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
import { TYPED_ARRAYS } from '../plain-data.js';
import { Opaque } from './opaque.js';
import { readText } from './text.js';

/** Decodes cells into JavaScript values, which share no memory with the bytes. */
export class CellReader {
  position = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  /** The objects of the cell that is being read, for references to them. */
  private readonly objects: unknown[] = [];
  private objectCount = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = asBuffer(bytes);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  cell(nested = false): unknown {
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
    const value = short || tag === CELL_LONG_TEXT ? readText(this.bytes, start, end) : this.opaque(start, end, nested);
    this.position = end;
    return value;
  }

  /** Steps over a record's header and key, to its first cell. */
  enterRecord(): void {
    this.position += RECORD_HEADER_BYTES + this.view.getUint32(this.position, true);
  }

  opaque(start: number, end: number, nested = false): unknown {
    if (!nested) this.objectCount = 0;
    this.position = start + 1;
    const kind = this.bytes[start];
    switch (kind) {
      case Opaque.list: {
        const items = this.begin<unknown[]>([]);
        while (this.position < end) items.push(this.cell(true));
        return items;
      }
      case Opaque.sparseList:
        return this.entries(this.begin(new Array(this.cell(true))), end);
      case Opaque.false:
      case Opaque.true:
        return kind === Opaque.true;
      case Opaque.object:
      case Opaque.bareObject:
        return this.entries(this.begin(kind === Opaque.object ? {} : Object.create(null)), end);
      case Opaque.map: {
        const map = this.begin(new Map<unknown, unknown>());
        while (this.position < end) map.set(this.cell(true), this.cell(true));
        return map;
      }
      case Opaque.set: {
        const set = this.begin(new Set<unknown>());
        while (this.position < end) set.add(this.cell(true));
        return set;
      }
      case Opaque.bigint:
        return BigInt(readText(this.bytes, start + 1, end));
      case Opaque.date:
        return this.begin(new Date(this.cell(true) as number));
      case Opaque.typedArray:
        return this.begin(
          new TYPED_ARRAYS[this.bytes[start + 1]](ownedCopy(this.bytes.subarray(start + 2, end)).buffer as never),
        );
      case Opaque.buffer:
        return this.begin(ownedCopy(this.bytes.subarray(start + 1, end)));
      case Opaque.reference:
        return this.objects[this.cell(true) as number];
      default:
        return kind === Opaque.nan ? Number.NaN : undefined;
    }
  }

  private begin<Value>(object: Value): Value {
    this.objects[this.objectCount++] = object;
    return object;
  }

  private entries(target: object, end: number): object {
    while (this.position < end) setField(target as Record<string, unknown>, this.cell(true) as string, this.cell(true));
    return target;
  }
}

export function decodeValue(bytes: Uint8Array): unknown {
  return new CellReader(bytes).cell();
}
