import { gatherVector, type Vector } from '../../data/batch/vector.js';
import { heap, kernel, Scratch } from '../../data/kernel/heap.js';
import { RESULT_CURSOR } from '../../data/kernel/layout.js';
import { FixedKeys, type KernelVector, MAX_FIXED_KEY_COLUMNS } from './fixed-keys.js';

const CODE_BYTES = 4;
/** Fewer rows do not repay the calls. */
const MIN_ROWS = 256;
/** Runs of equal keys are looked up once each if, going by the first rows, they are this long. */
const MIN_RUN_ROWS = 3;
/** A table may take twice this many keys only if they are short, and rows repeat them often, as words do. */
const MAX_KEYS = 1 << 17;
const SHORT_KEY_BYTES = 16;
const MANY_ROWS_PER_KEY = 4;

/** Steps whose keys have outgrown a cache on this thread. Their later tasks give up sooner. */
const outgrown = new WeakSet<object>();
const MAX_KEYS_ONCE_OUTGROWN = 1 << 14;

/**
 * Spares most rows the packing of their keys, and the dictionary. It gives exactly the codes that `intern` would, so
 * whether it is used never shows in a result. See `kernel/assembly/key-cache.ts`.
 */
export class KeyCache {
  private useful: boolean;
  private layout = 0;
  private keyCount = 0;
  private rowCount = 0;
  private slots = 0;
  private slotCount = 0;
  private readonly fixedKeys = new FixedKeys();
  private readonly codes = new Scratch();
  private readonly marks = new Scratch();
  private readonly rows = new Scratch();
  private readonly misses = new Scratch();
  private readonly missSlots = new Scratch();
  private readonly gathered: Scratch[];

  /** `intern` gives the codes of some rows' keys, numbering new ones in order. */
  constructor(
    private readonly step: object,
    columnCount: number,
    private readonly intern: (columns: readonly Vector[], count: number) => Int32Array,
  ) {
    this.useful = columnCount <= MAX_FIXED_KEY_COLUMNS;
    this.gathered = Array.from({ length: columnCount }, () => new Scratch());
  }

  codesOf(columns: readonly Vector[], count: number): Int32Array {
    if (!this.useful || count < MIN_ROWS || columns.some(Array.isArray)) return this.intern(columns, count);
    const { fixedKeys } = this;
    fixedKeys.make(columns as KernelVector[], count);
    if (fixedKeys.layout !== this.layout) [this.layout, this.keyCount, this.slotCount] = [fixedKeys.layout, 0, 0];
    const codes = this.codes.i32(count);
    this.useful = fixedKeys.unfit < count / 2 && (this.byRuns(columns, codes) || this.byTable(columns, codes));
    return this.useful ? codes : this.intern(columns, count);
  }

  clear(): void {
    [this.keyCount, this.rowCount] = [0, 0];
    heap.zero(this.slots, this.slotCount * (this.fixedKeys.size + CODE_BYTES));
  }

  /** Returns false, and leaves the codes, if the keys do not come in runs. */
  private byRuns(columns: readonly Vector[], codes: Int32Array): boolean {
    const { address, size, unfit } = this.fixedKeys;
    const starts = this.rows.reserve(codes.length * 4 + 4);
    if (unfit > 0 || kernel.listRuns(address, MIN_ROWS, size, starts) * MIN_RUN_ROWS > MIN_ROWS) return false;
    const runs = kernel.listRuns(address, codes.length, size, starts);
    kernel.spreadCodes(this.internRows(columns, starts, runs), starts, runs, codes.byteOffset);
    return true;
  }

  /** Returns false if there are too many keys. */
  private byTable(columns: readonly Vector[], { byteOffset: codes, length: count }: Int32Array): boolean {
    const { address, size } = this.fixedKeys;
    const pending = this.rows.reserve(count * 4);
    const marks = this.marks.reserve(count / 8);
    this.rowCount += count;
    this.makeRoom(0);
    const left = kernel.findFixedKeys(address, count, size, this.slots, this.slotCount, codes, marks, pending);
    if (left === 0) return true;
    if (this.keyCount + left >= this.maxKeys()) {
      outgrown.add(this.step);
      return false;
    }

    this.makeRoom(left);
    const { slots, slotCount } = this;
    const misses = this.misses.reserve(left * 4);
    const missSlots = this.missSlots.reserve(left * 4);
    const missCount = kernel.listMisses(address, pending, left, size, slots, slotCount, codes, misses, missSlots);
    if (missCount === 0) return true;
    this.keyCount += heap.result(RESULT_CURSOR);
    kernel.resolveMisses(this.internRows(columns, misses, missCount), missSlots, missCount, size, pending, left, codes);
    return true;
  }

  private maxKeys(): number {
    if (outgrown.has(this.step)) return MAX_KEYS_ONCE_OUTGROWN;
    const repays = this.fixedKeys.size <= SHORT_KEY_BYTES && this.rowCount > this.keyCount * MANY_ROWS_PER_KEY;
    return repays ? MAX_KEYS * 2 : MAX_KEYS;
  }

  /** Returns the address of the codes of the listed rows. */
  private internRows(columns: readonly Vector[], list: number, count: number): number {
    const rows = heap.i32(list, count);
    const chosen = columns.map((column, index) => gatherVector(column, rows, this.gathered[index]));
    return this.intern(chosen, count).byteOffset;
  }

  private makeRoom(more: number): void {
    const wanted = (this.keyCount + more) * 2;
    if (wanted < this.slotCount) return;
    const slotCount = 2 ** Math.ceil(Math.log2(wanted + 16));
    const bytes = slotCount * (this.fixedKeys.size + CODE_BYTES);
    const slots = heap.allocate(bytes);
    heap.zero(slots, bytes);
    kernel.moveFixedKeys(this.slots, this.slotCount, this.fixedKeys.size, slots, slotCount);
    this.slots = slots;
    this.slotCount = slotCount;
  }
}
