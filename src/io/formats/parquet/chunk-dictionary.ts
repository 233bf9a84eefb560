import { BATCH_ROWS } from '../../../data/batch/batch.js';
import { Dictionary } from '../../../data/kernel/dictionary.js';
import { heap, kernel, Scratch, sliceSpans } from '../../../data/kernel/heap.js';
import { ITEM_BOOL, ITEM_BYTES, ITEM_SPAN } from '../../../data/kernel/layout.js';
import { MiB } from '../../../support/units.js';
import type { ColumnBuffer } from './column-buffer.js';

/** A dictionary pays if its values occur this often on average, and readers expect it to fit in a page. */
const MIN_REPEATS = 4;
const MAX_BYTES = MiB;

/** The addresses of the distinct items, and of a u32 code for each of the column's items. */
export interface Coded {
  readonly entries: number;
  readonly size: number;
  readonly codes: number;
}

/** Makes the dictionaries of column chunks. Each lasts until the next is made. */
export class ChunkDictionary {
  private readonly texts = new Dictionary();
  private readonly slots = new Scratch();
  private readonly entries = new Scratch();
  private readonly codes = new Scratch();

  /** Undefined if the column is better left plain. */
  build({ store, items, end: { items: count } }: ColumnBuffer): Coded | undefined {
    const limit = Math.min(Math.floor(count / MIN_REPEATS), MAX_BYTES / ITEM_BYTES);
    if (limit === 0 || store.kind === ITEM_BOOL || (store.decimal && store.kind === ITEM_SPAN)) return undefined;
    return store.kind === ITEM_SPAN
      ? this.ofSpans(items.address, count, limit)
      : this.ofNumbers(items.address, count, limit);
  }

  private ofNumbers(items: number, count: number, limit: number): Coded | undefined {
    const slotBits = Math.ceil(Math.log2(limit * 2));
    const slots = this.slots.reserve(4 << slotBits);
    heap.zero(slots, 4 << slotBits);
    const [entries, codes] = [this.entries.reserve(limit * ITEM_BYTES), this.codes.reserve(count * 4)];
    const size = kernel.internNumbers(items, count, limit, slots, slotBits, entries, codes);
    return size === 0 ? undefined : { entries, size, codes };
  }

  private ofSpans(items: number, count: number, limit: number): Coded | undefined {
    const { texts } = this;
    const [spans, codes] = [heap.i32(items, count * 2), this.codes.i32(count)];
    texts.clear();
    for (let done = 0; done < count; done += BATCH_ROWS) {
      codes.set(texts.intern(sliceSpans(spans, done, done + BATCH_ROWS)), done);
      if (texts.size > limit || texts.bytes > MAX_BYTES) return undefined;
    }
    return { entries: texts.keys().byteOffset, size: texts.size, codes: codes.byteOffset };
  }
}
