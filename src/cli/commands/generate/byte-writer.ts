const CHUNK_BYTES = 1 << 20;
/** Room for the row that crosses the end of a chunk, which spares every write a bounds check. */
const MAX_ROW_BYTES = 1 << 13;
const BILLION = 1e9;

export const COMMA = 0x2c;
export const DOT = 0x2e;
export const MINUS = 0x2d;
export const NEWLINE = 0x0a;
export const ZERO = 0x30;

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Formats values straight into a chunk, without building strings. */
export class ByteWriter {
  length = 0;
  private readonly buffer = new Uint8Array(CHUNK_BYTES + MAX_ROW_BYTES);

  byte(code: number): this {
    this.buffer[this.length++] = code;
    return this;
  }

  bytes(source: Uint8Array, start = 0, count = source.length): this {
    // For a few bytes, a loop is faster than the call to `set`.
    const { buffer, length } = this;
    for (let index = 0; index < count; index++) buffer[length + index] = source[start + index];
    this.length += count;
    return this;
  }

  /** Writes a whole number from 0 to 2^53. */
  integer(value: number): this {
    if (value < 10) return this.byte(ZERO + value);
    if (value >= BILLION) {
      const billions = Math.floor(value / BILLION);
      return this.integer(billions).padded(value - billions * BILLION, 9);
    }
    let width = 2;
    for (let limit = 100; value >= limit; limit *= 10) width++;
    return this.padded(value, width);
  }

  /** Writes a whole number below 2^31, with leading zeros. */
  padded(value: number, width: number): this {
    const { buffer, length } = this;
    let rest = value | 0;
    for (let index = length + width - 1; index >= length; index--) {
      const tens = (rest / 10) | 0;
      buffer[index] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.length += width;
    return this;
  }

  /** Writes `units` / 10^`places`, without trailing zeros. */
  decimal(units: number, places: number): this {
    let scale = 1;
    for (let place = 0; place < places; place++) scale *= 10;
    const whole = Math.floor(units / scale);
    this.integer(whole);
    if (units === whole * scale) return this;
    this.byte(DOT).padded(units - whole * scale, places);
    while (this.buffer[this.length - 1] === ZERO) this.length--;
    return this;
  }

  take(): Uint8Array {
    const chunk = this.buffer.slice(0, this.length);
    this.length = 0;
    return chunk;
  }
}

export type RowWriter = (out: ByteWriter, row: number) => void;

/** Calls `writeRow` for each row in order, ends its line, and yields a chunk about every MiB. */
export function* writeLines(rows: number, writeRow: RowWriter, header?: string): Generator<Uint8Array> {
  const out = new ByteWriter();
  if (header !== undefined) out.bytes(utf8(header)).byte(NEWLINE);
  for (let row = 0; row < rows; row++) {
    writeRow(out, row);
    out.byte(NEWLINE);
    if (out.length >= CHUNK_BYTES) yield out.take();
  }
  if (out.length > 0) yield out.take();
}
