import { isNull } from '../../support/values.js';
import { Scratch } from '../kernel/heap.js';
import type { Vector } from './vector.js';

/** Collects a column of unknown type. It stays a typed array for as long as it gets only numbers and nulls. */
export class VectorBuilder {
  private readonly scratch = new Scratch();
  private numbers: Float64Array = new Float64Array(0);
  private others: unknown[] | undefined;

  start(length: number): this {
    this.numbers = this.scratch.f64(length);
    this.others = undefined;
    return this;
  }

  set(row: number, value: unknown): void {
    if (typeof value === 'number') {
      this.numbers[row] = value;
    } else if (typeof value !== 'string' && isNull(value)) {
      this.numbers[row] = Number.NaN;
    } else {
      this.others ??= new Array<unknown>(this.numbers.length);
      this.others[row] = value;
    }
  }

  /** Takes back a `set`, so that the row can be set again. */
  unset(row: number): void {
    if (this.others) this.others[row] = undefined;
  }

  finish(length = this.numbers.length): Vector {
    const { numbers, others } = this;
    if (!others) return numbers.subarray(0, length);
    others.length = length;
    for (let row = 0; row < others.length; row++) {
      if (others[row] === undefined) others[row] = Number.isNaN(numbers[row]) ? null : numbers[row];
    }
    return others;
  }

  from(values: readonly unknown[]): Vector {
    this.start(values.length);
    for (let row = 0; row < values.length; row++) this.set(row, values[row]);
    return this.finish();
  }
}
