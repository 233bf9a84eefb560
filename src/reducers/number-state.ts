import type { Scratch } from '../kernel/heap.js';
import type { Kernel } from '../kernel/instance.js';
import { MillraceError } from '../support/errors.js';
import { describeValue } from '../support/values.js';
import { quoted } from '../support/wording.js';
import type { Accumulator, Values, Workspace } from './reducer.js';

/** A reducer whose state is a few numbers a group, and whose loops are in `kernel/assembly/reduce.ts`. */
export interface NumberFold {
  readonly name: string;
  readonly columns: readonly string[];
  readonly width: number;
  readonly initial?: number;
  readonly add: Exclude<keyof Kernel, 'results'>;
  readonly merge: Exclude<keyof Kernel, 'results'>;
  /** The result for the group whose state starts at `at`, or NaN for null. By default it is the state itself. */
  result?(state: Float64Array, at: number): number;
}

/** A group's numbers lie together in one typed array, so that a row touches one cache line. */
export class NumberState implements Accumulator {
  private groupCount = 0;
  private readonly memory: Scratch;
  /** One for each column that goes in or out. */
  private readonly columns: Scratch[];

  constructor(
    protected readonly workspace: Workspace,
    protected readonly fold: NumberFold,
  ) {
    this.memory = workspace.scratch();
    this.columns = Array.from({ length: fold.width }, () => workspace.scratch());
  }

  protected get state(): Float64Array {
    return this.memory.f64(this.groupCount * this.fold.width);
  }

  reserve(groupCount: number): void {
    if (groupCount <= this.groupCount) return;
    const { width, initial = 0 } = this.fold;
    const used = this.groupCount * width;
    this.memory.extend(groupCount * width * 8, used * 8);
    this.groupCount = groupCount;
    this.state.fill(initial, used);
  }

  clear(): void {
    this.groupCount = 0;
  }

  add(groups: Int32Array, inputs: Values[]): void {
    this.run(this.fold.add, groups, inputs);
  }

  merge(groups: Int32Array, states: Values[]): void {
    this.run(this.fold.merge, groups, states);
  }

  states(from: number, to: number): Values[] {
    const { width } = this.fold;
    return this.columns.map((scratch, field) => {
      const values = scratch.f64(to - from);
      this.workspace.kernel.gatherEvery(
        this.memory.address + (from * width + field) * 8,
        width,
        to - from,
        values.byteOffset,
      );
      return values;
    });
  }

  results(from: number, to: number): Values {
    const { state } = this;
    const { result, width } = this.fold;
    if (!result) return state.subarray(from, to);
    const results = this.columns[0].f64(to - from);
    for (let group = from; group < to; group++) results[group - from] = result(state, group * width);
    return results;
  }

  private run(loop: NumberFold['add'], groups: Int32Array, columns: Values[]): void {
    const { name, columns: names } = this.fold;
    const addresses = columns.map(
      (values, index) => numbersOf(values, this.columns[index], name, names[index]).byteOffset,
    );
    this.workspace.kernel[loop](this.memory.address, groups.byteOffset, groups.length, ...addresses);
  }
}

export function wrongValue(reducerName: string, column: string, needed: string, value: unknown): MillraceError {
  return new MillraceError(
    'job',
    `${reducerName}(${quoted(column)}) needs ${needed}, but met ${describeValue(value)}.`,
  );
}

export function numbersOf(values: Values, scratch: Scratch, reducerName: string, column: string): Float64Array {
  if (values instanceof Float64Array) return values;
  const numbers = scratch.f64(values.length);
  values.forEach((value, row) => {
    if (value !== null && typeof value !== 'number') throw wrongValue(reducerName, column, 'numbers', value);
    numbers[row] = value ?? Number.NaN;
  });
  return numbers;
}
