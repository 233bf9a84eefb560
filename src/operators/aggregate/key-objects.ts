import type { Vector } from '../../data/batch/vector.js';
import { valuesOf } from '../../data/batch/vector.js';
import { Scratch } from '../../data/kernel/heap.js';

/**
 * A key's bytes are the same for all equal values, and so do not give back a date, or an object with its own order of
 * names. Where a group's first row has such a value in one key column, this keeps it.
 */
export class KeyObjects {
  private readonly objects: unknown[] = [];
  private readonly nulls = new Scratch();

  /** `known` is the number of groups before these rows. New ones are numbered in the order of their first rows. */
  add(codes: Int32Array, known: number, values: Vector): void {
    if (!Array.isArray(values)) return;
    for (let row = 0, next = known; row < codes.length; row++) {
      if (codes[row] !== next) continue;
      if (typeof values[row] === 'object' && values[row] !== null) this.objects[next] = values[row];
      next++;
    }
  }

  /** The objects of some groups, with null for the others. */
  kept(from: number, to: number): Vector {
    return this.restore(from, this.nulls.f64(to - from).fill(Number.NaN));
  }

  /** `decoded` is what the bytes of the keys give, from the group `from` on. */
  restore(from: number, decoded: Vector): Vector {
    if (this.objects.length <= from) return decoded;
    return valuesOf(decoded).map((value, index) => this.objects[from + index] ?? value);
  }

  clear(): void {
    this.objects.length = 0;
  }
}
