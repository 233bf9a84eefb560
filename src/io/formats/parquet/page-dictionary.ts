// A chunk's dictionary is converted once, and its rows then pick from the result.
import { type CodedText, cachedText, StringCache } from '../../../data/batch/string-cache.js';
import { heap, kernel, Scratch, type Spans, spanCount } from '../../../data/kernel/heap.js';
import { type StoredValues, TOO_FEW_VALUES } from './stored-values.js';
import { type Cells, isBad, type ValueConverter } from './value-converter.js';

/**
 * Makes each entry into a string once, with no hashing. The entry's number is kept in the four bytes before its text,
 * where its length was, so a span leads to it even after rows have been filtered or joined.
 */
class EntryStrings extends StringCache {
  private entries: string[] = [];
  /** How many of the entries are strings so far. */
  private made = 0;
  private spans: Spans = new Int32Array(0);
  private readonly numbers = new Scratch();

  use(spans: Spans): void {
    [this.entries, this.made, this.spans] = [[], 0, spans];
  }

  override code(spans: Spans): CodedText | undefined {
    if (this.entries.length === 0) this.markEntries();
    const { entries } = this;
    const [first = 0, last = 0] = [this.spans[0], this.spans.at(-2)];
    const codes = this.numbers.i32(spanCount(spans));
    // A chunk may give up its dictionary part of the way through.
    if (!kernel.numberEntries(spans.byteOffset, codes.length, first, last, codes.byteOffset)) return super.code(spans);
    for (let row = 0; row < codes.length && this.made < entries.length; row++) {
      if (entries[codes[row]] === undefined) entries[codes[row]] = cachedText(this.spans, codes[row], this.made++);
    }
    return { strings: entries, codes };
  }

  private markEntries(): void {
    const view = new DataView(heap.bytes.buffer);
    this.entries = new Array(spanCount(this.spans));
    for (let entry = 0; entry < this.entries.length; entry++) view.setUint32(this.spans[entry * 2] - 4, entry, true);
  }
}

export class PageDictionary {
  readonly strings = new EntryStrings();
  hasBadCells = false;
  private size = 0;
  /** The entries, as numbers or spans. If they are `cells`, this has their places in that array. */
  private readonly entries = new Scratch();
  private cells: Cells;

  load(converter: ValueConverter, values: StoredValues, size: number): void {
    const address = this.entries.reserve(size * 8);
    this.hold(size, converter.convert(values, 0, size, address));
    if (converter.makesSpans && !this.cells) this.strings.use(heap.i32(address, size * 2));
  }

  hold(size: number, cells: Cells): void {
    [this.size, this.cells] = [size, cells];
    this.hasBadCells = cells?.some(isBad) ?? false;
    this.strings.use(new Int32Array(0));
    if (cells) this.entries.f64(size).set(cells.map((_, place) => place));
  }

  /** `indexes` is the kernel's place in a page. */
  pick(indexes: number, count: number, to: number): Cells {
    const { cells } = this;
    if (!kernel.pickEntries(indexes, this.entries.address, this.size, count, to)) throw new Error(TOO_FEW_VALUES);
    if (!cells) return undefined;
    const places = heap.f64(to, count);
    const picked = new Array<unknown>(count);
    for (let row = 0; row < count; row++) picked[row] = cells[places[row] | 0];
    return picked;
  }
}
