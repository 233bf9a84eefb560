// Turns a vector into the values that a Parquet or Avro column stores.
import { isUtf8 } from 'node:buffer';
import { SpanEncoder } from '../../data/batch/packer.js';
import { TextVector, type Vector, valuesOf } from '../../data/batch/vector.js';
import { Arena } from '../../data/kernel/arena.js';
import { heap, kernel, type Spans, spanCount, totalLength } from '../../data/kernel/heap.js';
import { ITEM_BOOL, ITEM_DOUBLE, ITEM_LONG, ITEM_MICROSECONDS, ITEM_SPAN } from '../../data/kernel/layout.js';
import { isNull } from '../../support/values.js';
import { asList, cellText, jsonText } from '../cells/cell-text.js';
import { ticksOf } from './stored-ticks.js';
import { DECIMAL_BYTES, type ScalarType } from './stored-type.js';

const ITEM_KINDS: Record<ScalarType, number> = {
  text: ITEM_SPAN,
  json: ITEM_SPAN,
  timeText: ITEM_SPAN,
  bytes: ITEM_SPAN,
  decimal: ITEM_SPAN,
  bool: ITEM_BOOL,
  long: ITEM_LONG,
  double: ITEM_DOUBLE,
  timestamp: ITEM_MICROSECONDS,
  nanotimestamp: ITEM_LONG,
};

export function isMissing(value: unknown): boolean {
  return isNull(value) || (value instanceof Date && Number.isNaN(value.getTime()));
}

/** Big-endian two's complement. */
function decimalBytes(value: number | bigint): Buffer {
  const bytes = Buffer.allocUnsafe(DECIMAL_BYTES);
  bytes.writeBigInt64BE(BigInt(value) >> 64n);
  bytes.writeBigUInt64BE(BigInt.asUintN(64, BigInt(value)), 8);
  return bytes;
}

/** Objects and lists are JSON. Half a surrogate pair has no form in UTF-8. */
function textOf(value: unknown, type: ScalarType): string {
  if (type === 'timeText') return cellText(value, 'timestamp').toWellFormed();
  return (type === 'json' || asList(value) ? jsonText(value) : cellText(value)).toWellFormed();
}

/** Makes items, as `layout.ts` describes them, for one column. Their bytes last until `clear`. */
export class ValueStore {
  readonly kind: number;
  private readonly bytes = new Arena();
  private readonly encoder = new SpanEncoder();

  constructor(readonly type: ScalarType) {
    this.kind = ITEM_KINDS[type];
  }

  /** The total length of the items that are spans. */
  get spannedBytes(): number {
    return this.bytes.used;
  }

  /** Writes 1 or 0 for each row at `present`, and an item for each 1 at `items`. Returns the number of items. */
  store(vector: Vector, present: number, items: number): number {
    const { type, kind } = this;
    if (vector instanceof Float64Array && (type === 'long' || type === 'double' || type === 'timestamp'))
      return kernel.storeNumbers(vector.byteOffset, vector.length, kind, present, items);
    if (kind !== ITEM_SPAN) return this.storeNumbers(valuesOf(vector), present, items);
    const copied =
      vector instanceof TextVector && type === 'text' && this.storeSpans(vector.spans, present, items, true);
    return copied === false ? (this.storeSpans(this.spansOf(valuesOf(vector)), present, items) as number) : copied;
  }

  clear(): void {
    this.bytes.clear();
  }

  /** False if they are to be checked and are not UTF-8. */
  private storeSpans(spans: Spans, present: number, items: number, check = false): number | false {
    const start = this.bytes.reserve(totalLength(spans));
    const count = kernel.storeTexts(spans.byteOffset, spanCount(spans), start, present, items);
    const end = start + kernel.totalLength(items, count);
    if (check && !isUtf8(heap.bytes.subarray(start, end))) return false;
    this.bytes.commit(end);
    return count;
  }

  private spansOf(values: readonly unknown[]): Spans {
    const { type } = this;
    return this.encoder.encode(values, (writer, value) => {
      if (isMissing(value)) return false;
      if (type === 'bytes') writer.bytes(value as Uint8Array);
      else if (type === 'decimal') writer.bytes(decimalBytes(value as bigint));
      else writer.text(textOf(value, type));
      return true;
    });
  }

  private storeNumbers(values: readonly unknown[], present: number, items: number): number {
    const { type } = this;
    const { bytes } = heap;
    const doubles = heap.f64(items, values.length);
    const longs = new BigInt64Array(doubles.buffer, items, values.length);
    let count = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      bytes[present + row] = isMissing(value) ? 0 : 1;
      if (bytes[present + row] === 0) continue;
      if (type === 'double') doubles[count++] = Number(value);
      else if (type === 'bool') longs[count++] = value ? 1n : 0n;
      else if (type === 'timestamp' || type === 'nanotimestamp') longs[count++] = ticksOf(value, type) as bigint;
      else longs[count++] = BigInt(value as number | bigint);
    }
    return count;
  }
}
