import { type Decimal, QUICK_UNITS, quickUnits } from '../../data/decimals.js';
import type { Scratch } from '../../data/kernel/heap.js';
import { TOTAL_COUNT, TOTAL_ERROR, TOTAL_SUM } from '../../data/kernel/layout.js';
import { exactNumber, unitsOf, unitsText } from '../../io/cells/decimals.js';
import { MillraceError } from '../../support/errors.js';
import { type NumberFold, NumberState, numbersOf } from './number-state.js';
import { describeSource, type Values, type Workspace } from './reducer.js';

/**
 * The sum or the mean of decimals. It adds their units, which are whole, so a total and its rounding error are exact
 * together. The units of values past 15 digits are added apart, and travel in place of the error.
 */
export class DecimalTotal extends NumberState {
  private readonly large = new Map<number, bigint>();
  private readonly numbers: Scratch;
  private readonly units: Scratch;

  /** The `result` of the fold is the total of the units, for a mean too. */
  constructor(
    workspace: Workspace,
    fold: NumberFold,
    private readonly decimal: Decimal,
  ) {
    super(workspace, fold);
    [this.numbers, this.units] = [workspace.scratch(), workspace.scratch()];
  }

  override clear(): void {
    super.clear();
    this.large.clear();
  }

  override add(groups: Int32Array, [input]: Values[]): void {
    const { scale, power, limit } = this.decimal;
    const numbers = numbersOf(input, this.numbers, this.fold.name, this.fold.sources[0]);
    const units = this.units.f64(numbers.length);
    const { kernel } = this.workspace;
    const allQuick = kernel.toUnits(numbers.byteOffset, numbers.length, power, limit, units.byteOffset, false);
    for (let row = 0; !allQuick && row < numbers.length; row++) {
      units[row] = quickUnits(numbers[row], this.decimal);
      if (!Number.isNaN(units[row]) || Number.isNaN(numbers[row])) continue;
      const exact = unitsOf(numbers[row], this.decimal);
      // A column that is only written as decimals may hold other numbers too. Those are added as floats.
      units[row] = exact === undefined ? numbers[row] * 10 ** scale : this.setApart(groups[row], exact);
    }
    super.add(groups, [units]);
  }

  override merge(groups: Int32Array, [counts, sums, errors]: Values[]): void {
    const take = (error: unknown, row: number): unknown =>
      typeof error === 'bigint' ? this.setApart(groups[row], error) : error;
    super.merge(groups, [counts, sums, errors instanceof Float64Array ? errors : errors.map(take)]);
  }

  override states(from: number, to: number): Values[] {
    const [counts, sums, errors] = super.states(from, to) as Float64Array[];
    if (this.large.size === 0) return [counts, sums, errors];
    const withLarge = (error: number, index: number): unknown => {
      const large = this.large.get(from + index);
      if (large === undefined) return error;
      return Number.isInteger(error) && sums[index] < Infinity ? large + BigInt(error) : Number(large) + error;
    };
    return [counts, sums, Array.from(errors, withLarge)];
  }

  override results(from: number, to: number): Values {
    const results = super.results(from, to) as Float64Array;
    for (let group = from; group < to; group++) {
      const units = results[group - from];
      if (!Number.isNaN(units)) results[group - from] = this.resultOf(group, units);
    }
    return results;
  }

  /** Gives what is left to add in the kernel. */
  private setApart(group: number, units: bigint): number {
    this.large.set(group, (this.large.get(group) ?? 0n) + units);
    return 0;
  }

  private resultOf(group: number, units: number): number {
    const { scale, power } = this.decimal;
    const large = this.large.get(group);
    const isSum = this.fold.name === 'sum';
    const divisor = (power || 10 ** scale) * (isSum ? 1 : this.numberOf(group, TOTAL_COUNT));
    if (large === undefined && power && Math.abs(units) < QUICK_UNITS) return units / divisor;
    const parts = [this.numberOf(group, TOTAL_SUM), this.numberOf(group, TOTAL_ERROR)];
    if (!parts.every(Number.isInteger)) return (units + Number(large ?? 0)) / divisor;
    const total = BigInt(parts[0]) + BigInt(parts[1]) + (large ?? 0n);
    const result = isSum ? exactNumber(total, this.decimal) : Number(total) / divisor;
    if (result !== undefined) return result;
    throw new MillraceError(
      'data',
      `sum(${describeSource(this.fold.sources[0])}) is ${unitsText(total, scale)}, which has more digits than a number ` +
        'holds exactly. Cast the column to a smaller scale, or to float() for a rounded sum.',
    );
  }
}
