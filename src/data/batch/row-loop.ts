// The only generated code in the engine. Each user function gets a loop of its own, which builds rows of one
// shape and calls nothing else, so V8 inlines the function and usually never allocates the row.
import { REST, type Row } from '../codec/rows.js';
import { kernel } from '../kernel/heap.js';
import type { Batch } from './batch.js';
import { type Vector, valuesOf } from './vector.js';

/** How a column is read. A loop only ever moves up this list, so it is generated a bounded number of times. */
const Access = { number: 0, numberOrNull: 1, value: 2 } as const;

/** An exception that came out of a loop, with the row that it was on if that is to blame. */
export class RowFailure {
  constructor(
    readonly error: unknown,
    readonly batch?: Batch,
    readonly row?: number,
  ) {}
}

type Compiled = (batch: Batch, length: number, columns: unknown[], a: unknown, b: unknown) => number;

let loopsGenerated = 0;

/** A name as a property of an object literal. Only a computed `__proto__` is an ordinary property. */
function propertyLiteral(name: string): string {
  return name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
}

function rowLiteral(names: readonly string[], accesses: readonly number[]): string {
  if (names.length === 1 && names[0] === REST) return '{ ...c0[i] }';
  const fields = names.map((name, index) => {
    const cell = `c${index}[i]`;
    if (name === REST) return `...${cell}`;
    return `${propertyLiteral(name)}: ${accesses[index] === Access.numberOrNull ? `${cell} === ${cell} ? ${cell} : null` : cell}`;
  });
  return `{ ${fields.join(', ')} }`;
}

export class RowLoop {
  private readonly accesses: number[];
  private compiled: Compiled | undefined;

  /**
   * `body` runs once for each row. It sees `fn`, `row` (with the columns in `names`), its index `i`, the
   * arguments `a` and `b` of `run`, and a `count` that starts at 0 and is what `run` returns.
   */
  constructor(
    private readonly names: readonly string[],
    private readonly body: string,
    private readonly fn?: unknown,
  ) {
    this.accesses = names.map(() => Access.number);
  }

  run(batch: Batch, a?: unknown, b?: unknown): number {
    const columns = this.names.map((name, index) => {
      const vector = batch.columns.get(name) as Vector;
      let access = this.accesses[index];
      if (!(vector instanceof Float64Array)) access = Access.value;
      else if (access === Access.number && kernel.hasNaN(vector.byteOffset, vector.length))
        access = Access.numberOrNull;
      if (access !== this.accesses[index]) this.compiled = undefined;
      this.accesses[index] = access;
      return access === Access.value ? valuesOf(vector) : vector;
    });
    this.compiled ??= this.generate();
    return this.compiled(batch, batch.length, columns, a, b);
  }

  private generate(): Compiled {
    // The number keeps V8 from sharing one loop's type feedback with another of the same text.
    const source = `'use strict';
      return function rowLoop${loopsGenerated++}(batch, length, columns, a, b) {
        ${this.names.map((_, index) => `const c${index} = columns[${index}];`).join(' ')}
        let count = 0;
        let i = 0;
        try {
          for (; i < length; i++) {
            const row = ${rowLiteral(this.names, this.accesses)};
            ${this.body}
          }
        } catch (error) {
          throw error instanceof RowFailure ? error : new RowFailure(error, batch, i);
        }
        return count;
      };`;
    return new Function('fn', 'RowFailure', source)(this.fn, RowFailure);
  }
}

/** Appends each row, as an object, to the array `a`. */
export const COLLECT_ROWS = 'a.push(row);';

export function rowsOf(batch: Batch, loop: RowLoop): Row[] {
  const rows: Row[] = [];
  loop.run(batch, rows);
  return rows;
}
