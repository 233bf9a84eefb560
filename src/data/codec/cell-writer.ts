import { MillraceError } from '../../support/errors.js';
import { describeValue, isRecord } from '../../support/values.js';
import { CELL_FLOAT64, CELL_INT32, CELL_LONG_TEXT, CELL_NULL, CELL_OPAQUE, CELL_SHORT_TEXT } from '../kernel/layout.js';
import { Opaque, TYPED_ARRAYS } from './opaque.js';
import { MAX_BYTES_PER_CODE_UNIT, writeText } from './text.js';

const MAX_DEPTH = 500;

/** Encodes JavaScript values as cells. Numbers and text get exactly the bytes that the kernel gives them. */
export class CellWriter {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(1024);
  private view = new DataView(this.buffer.buffer);

  written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  cell(value: unknown, depth = 0): void {
    if (typeof value === 'string') this.textCell(value);
    else if (typeof value === 'number' && !Number.isNaN(value)) this.numberCell(value);
    else if (value === null || (depth === 0 && (value === undefined || Number.isNaN(value)))) this.byte(CELL_NULL);
    else this.opaqueCell(value, depth + 1);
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
    const small = (value | 0) === value;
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
    if (depth > MAX_DEPTH) throw new MillraceError('job', 'A value that contains itself cannot pass between stages.');
    this.makeRoom(5);
    const start = this.length;
    this.buffer[start] = CELL_OPAQUE;
    this.length += 5;
    this.opaquePayload(value, depth);
    this.view.setUint32(start + 1, this.length - start - 5, true);
  }

  private opaquePayload(value: unknown, depth: number): void {
    if (Array.isArray(value)) {
      this.byte(Opaque.list);
      for (let index = 0; index < value.length; index++) this.cell(value[index], depth);
    } else if (typeof value === 'boolean') {
      this.byte(value ? Opaque.true : Opaque.false);
    } else if (typeof value === 'bigint') {
      this.byte(Opaque.bigint);
      this.text(value.toString());
    } else if (value === undefined || typeof value === 'number') {
      this.byte(value === undefined ? Opaque.undefined : Opaque.nan);
    } else if (isRecord(value)) {
      this.byte(Opaque.object);
      for (const name of Object.keys(value)) {
        this.textCell(name);
        this.cell(value[name], depth);
      }
    } else if (value instanceof Set) {
      this.byte(Opaque.set);
      for (const item of value) this.cell(item, depth);
    } else if (value instanceof Map) {
      this.byte(Opaque.map);
      for (const [key, item] of value) {
        this.cell(key, depth);
        this.cell(item, depth);
      }
    } else if (value instanceof Date) {
      this.byte(Opaque.date);
      this.cell(value.getTime(), depth);
    } else {
      this.typedArray(value);
    }
  }

  private typedArray(value: unknown): void {
    const type = TYPED_ARRAYS.findIndex((candidate) => value instanceof candidate);
    if (type < 0 || !ArrayBuffer.isView(value)) {
      throw new MillraceError(
        'job',
        `Only plain data can pass between stages, not ${describeValue(value)}. ` +
          'Use text, numbers, booleans, arrays, typed arrays, plain objects, Map, Set or Date.',
      );
    }
    this.byte(Opaque.typedArray);
    this.byte(type);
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
