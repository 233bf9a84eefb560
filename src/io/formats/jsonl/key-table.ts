import { heap } from '../../../data/kernel/heap.js';
import {
  JSON_KEY_COUNT,
  JSON_KEYS,
  JSON_MEMORY_BYTES,
  KEY_BYTES,
  KEY_CELL,
  KEY_IS_PARENT,
  KEY_LENGTH,
  KEY_PARENT,
  KEY_START,
  KEY_UNSURE,
  KEY_UNWANTED,
} from '../../../data/kernel/layout.js';
import type { LineReader } from './line-reader.js';

/** A key that the job needs, for its value or for keys inside it. */
interface WantedKey {
  cell?: number;
  readonly inner: Map<string, WantedKey>;
}

/**
 * Tells the kernel what each key that it meets means. All the places where a column can be share a cell, as do the
 * spellings of a key. The kernel leaves a line that fills a cell twice to JavaScript, which knows which of them wins.
 */
export class KeyTable {
  readonly address = heap.allocate(JSON_MEMORY_BYTES);
  /** The cell of each column. */
  readonly cells: number[];
  cellCount = 0;
  private readonly top: WantedKey = { inner: new Map() };
  /** By the kernel's numbers. */
  private readonly known: (WantedKey | undefined)[] = [this.top];

  constructor(
    private readonly keys: readonly string[],
    private readonly lines: LineReader,
  ) {
    heap.zero(this.address, JSON_KEYS + KEY_BYTES);
    // Columns share a cell only if they are looked for in just the same places.
    const cellsByPlaces = new Map<string, number>();
    this.cells = keys.map((topKey, index) => {
      const paths = lines.paths[index];
      const places = [...(paths.includes(topKey) ? [] : [[topKey]]), ...paths.map((path) => path.split('.'))];
      const name = JSON.stringify(places);
      const cell = cellsByPlaces.get(name) ?? this.cellCount++;
      cellsByPlaces.set(name, cell);
      for (const key of places.map((path) => this.want(path)))
        key.cell = (key.cell ?? cell) === cell ? cell : KEY_UNSURE;
      return cell;
    });
    this.giveCellsWithin(this.top);
  }

  explainNewKeys(): void {
    const { bytes } = heap;
    while (this.known.length <= bytes.readInt32LE(this.address + JSON_KEY_COUNT)) {
      const entry = this.address + JSON_KEYS + this.known.length * KEY_BYTES;
      const start = bytes.readInt32LE(entry + KEY_START);
      const name: string = JSON.parse(bytes.toString(undefined, start, start + bytes.readInt32LE(entry + KEY_LENGTH)));
      const parent = this.known[bytes.readInt32LE(entry + KEY_PARENT)];
      // A key with dots takes several steps of a path at once.
      const whole = parent?.inner.get(name);
      const inSteps = name.split('.').reduce((outer, step) => outer?.inner.get(step), parent);
      const key = whole ?? inSteps;
      const isOtherName = parent === this.top && this.keys.some((_, index) => this.lines.isOtherName(name, index));
      const isUnsure = isOtherName || (inSteps && inSteps !== key);
      bytes.writeInt32LE(isUnsure ? KEY_UNSURE : (key?.cell ?? KEY_UNWANTED), entry + KEY_CELL);
      bytes.writeInt32LE(key?.inner.size ?? 0, entry + KEY_IS_PARENT);
      this.known.push(key);
    }
  }

  private want(path: readonly string[]): WantedKey {
    return path.reduce((parent, name) => {
      const key = parent.inner.get(name) ?? { inner: new Map() };
      parent.inner.set(name, key);
      return key;
    }, this.top);
  }

  /** A key on the way to a column has a cell too, so that a repeat of it is noticed. */
  private giveCellsWithin(parent: WantedKey): void {
    for (const key of parent.inner.values()) {
      key.cell ??= this.cellCount++;
      this.giveCellsWithin(key);
    }
  }
}
