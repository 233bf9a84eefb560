import { MillraceError } from '../support/errors.js';
import { describeValue } from '../support/values.js';
import { quoted } from '../support/wording.js';
import type { Accumulator, Values } from './reducer.js';

/**
 * The base of accumulators whose state is `width` numbers a group. They lie together in one typed array, so that
 * a row touches one cache line.
 */
export abstract class NumberState implements Accumulator {
  protected state = new Float64Array(0);

  constructor(
    private readonly width: number,
    private readonly initial = 0,
  ) {}

  abstract add(groups: Int32Array, inputs: Values[]): void;
  abstract merge(groups: Int32Array, states: Values[]): void;
  /** The result for the group whose state starts at this index, or NaN for null. */
  protected abstract result(at: number): number;

  reserve(groupCount: number): void {
    const { state, width, initial } = this;
    if (groupCount * width <= state.length) return;
    this.state = new Float64Array(Math.max(groupCount * width, state.length * 3));
    this.state.set(state);
    if (initial !== 0) this.state.fill(initial, state.length);
  }

  states(from: number, to: number): Values[] {
    const { state, width } = this;
    if (width === 1) return [state.subarray(from, to)];
    return Array.from({ length: width }, (_, field) => {
      const values = new Float64Array(to - from);
      for (let group = from; group < to; group++) values[group - from] = state[group * width + field];
      return values;
    });
  }

  results(from: number, to: number): Values {
    const results = new Float64Array(to - from);
    for (let group = from; group < to; group++) results[group - from] = this.result(group * this.width);
    return results;
  }
}

export function wrongValue(reducerName: string, column: string, needed: string, value: unknown): MillraceError {
  return new MillraceError(
    'job',
    `${reducerName}(${quoted(column)}) needs ${needed}, but met ${describeValue(value)}.`,
  );
}

export function numbersOf(values: Values, reducerName: string, column: string): Float64Array {
  if (values instanceof Float64Array) return values;
  return Float64Array.from(values, (value) => {
    if (value === null || typeof value === 'number') return value ?? Number.NaN;
    throw wrongValue(reducerName, column, 'numbers', value);
  });
}
