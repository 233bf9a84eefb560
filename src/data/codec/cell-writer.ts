import { CELL_FLOAT64, CELL_INT32, CELL_LONG_TEXT, CELL_NULL, CELL_OPAQUE, CELL_SHORT_TEXT } from '../kernel/layout.js';
import { containerOf, deeper, TYPED_ARRAYS } from '../plain-data.js';
import { Opaque } from './opaque.js';
import { MAX_BYTES_PER_CODE_UNIT, writeText } from './text.js';

/** Encodes JavaScript values as cells. Numbers and text get exactly the bytes that the kernel gives them in a record. */
export class CellWriter {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(1024);
  private view = new DataView(this.buffer.buffer);
  /** The objects of the cell that is being written. Most cells have only the first, which needs no map. */
  private root: unknown;
  private readonly nested = new Map<unknown, number>();

  written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  cell(value: unknown, depth = 0): void {
    if (typeof value === 'string') this.textCell(value);
    else if (typeof value === 'number' && !Number.isNaN(value)) this.numberCell(value);
    else if (value === null || (depth === 0 && (value === undefined || Number.isNaN(value)))) this.byte(CELL_NULL);
    else {
      if (depth === 0) this.startValue();
      this.opaqueCell(value, deeper(depth));
    }
  }

  /** Text alone, with no tag or length. */
  text(value: string): void {
    this.makeRoom(value.length * MAX_BYTES_PER_CODE_UNIT);
    this.length = writeText(this.buffer, this.length, value);
  }

  byte(value: number): void {
    this.makeRoom(1);
    this.buffer[this.length++] = value;
  }

  bytes(values: Uint8Array): void {
    this.makeRoom(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
  }

  private numberCell(value: number): void {
    this.makeRoom(9);
    const small = Object.is(value | 0, value);
    this.buffer[this.length] = small ? CELL_INT32 : CELL_FLOAT64;
    if (small) this.view.setInt32(this.length + 1, value, true);
    else this.view.setFloat64(this.length + 1, value, true);
    this.length += small ? 5 : 9;
  }

  private textCell(value: string): void {
    this.makeRoom(5 + value.length * MAX_BYTES_PER_CODE_UNIT);
    const start = this.length;
    const length = writeText(this.buffer, start + 2, value) - start - 2;
    if (length < 256) {
      this.buffer[start] = CELL_SHORT_TEXT;
      this.buffer[start + 1] = length;
      this.length += 2 + length;
    } else {
      this.buffer.copyWithin(start + 5, start + 2, start + 2 + length);
      this.buffer[start] = CELL_LONG_TEXT;
      this.view.setUint32(start + 1, length, true);
      this.length += 5 + length;
    }
  }

  private opaqueCell(value: unknown, depth: number): void {
    this.makeRoom(5);
    const start = this.length;
    this.buffer[start] = CELL_OPAQUE;
    this.length += 5;
    this.opaquePayload(value, depth);
    this.view.setUint32(start + 1, this.length - start - 5, true);
  }

  private startValue(): void {
    this.root = undefined;
    if (this.nested.size > 0) this.nested.clear();
  }

  private opaquePayload(value: unknown, depth: number): void {
    if (typeof value === 'boolean') {
      this.byte(value ? Opaque.true : Opaque.false);
    } else if (typeof value === 'bigint') {
      this.byte(Opaque.bigint);
      this.text(value.toString());
    } else if (value === undefined || typeof value === 'number') {
      this.byte(value === undefined ? Opaque.undefined : Opaque.nan);
    } else if (!this.reference(value)) {
      this.container(value, depth);
    }
  }

  /** Writes a reference if this cell holds the object already, and otherwise numbers it. */
  private reference(value: unknown): boolean {
    const { root, nested } = this;
    const known = value === root ? 0 : root && nested.get(value);
    if (typeof known === 'number') {
      this.byte(Opaque.reference);
      this.numberCell(known);
      return true;
    }
    if (root === undefined) this.root = value;
    else nested.set(value, nested.size + 1);
    return false;
  }

  private container(value: unknown, depth: number): void {
    switch (containerOf(value)) {
      case 'list':
        this.list(value as unknown[], depth);
        break;
      case 'record':
        this.byte(Object.getPrototypeOf(value) === null ? Opaque.bareObject : Opaque.object);
        this.entries(value as object, depth);
        break;
      case 'set':
        this.byte(Opaque.set);
        for (const item of value as Set<unknown>) this.cell(item, depth);
        break;
      case 'map':
        this.byte(Opaque.map);
        for (const [key, item] of value as Map<unknown, unknown>) {
          this.cell(key, depth);
          this.cell(item, depth);
        }
        break;
      case 'date':
        this.byte(Opaque.date);
        this.cell((value as Date).getTime(), depth);
        break;
      case 'typedArray':
        this.typedArray(value as ArrayBufferView);
    }
  }

  private list(items: unknown[], depth: number): void {
    if (Object.values(items).length === items.length && !items.includes(undefined)) {
      this.byte(Opaque.list);
      for (let index = 0; index < items.length; index++) this.cell(items[index], depth);
    } else {
      this.byte(Opaque.sparseList);
      this.numberCell(items.length);
      this.entries(items, depth);
    }
  }

  private entries(record: object, depth: number): void {
    for (const name of Object.keys(record)) {
      this.textCell(name);
      this.cell((record as Record<string, unknown>)[name], depth);
    }
  }

  private typedArray(value: ArrayBufferView): void {
    if (Buffer.isBuffer(value)) {
      this.byte(Opaque.buffer);
    } else {
      this.byte(Opaque.typedArray);
      this.byte(TYPED_ARRAYS.findIndex((type) => value instanceof type));
    }
    this.bytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }

  private makeRoom(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow((this.length + more) * 2);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.view = new DataView(larger.buffer);
  }
}

export function encodeValue(value: unknown): Buffer {
  const writer = new CellWriter();
  writer.cell(value, 1);
  return writer.written();
}
