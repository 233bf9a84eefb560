import type { Scratch } from '../kernel/heap.js';
import { asBuffer, copyInto } from '../support/bytes.js';
import { numbersOf } from './number-state.js';
import type { Accumulator, Values, Workspace } from './reducer.js';

/**
 * An accumulator that keeps every number of a group. Rows go into one log as they come, which is sorted by group
 * only when it is read: that is several times as fast as growing a list for each group.
 */
export class NumberLists implements Accumulator {
  private groupCount = 0;
  private logged = 0;
  private readonly groupLog: Scratch;
  private readonly numberLog: Scratch;
  private readonly converted: Scratch;
  private readonly ordered: Scratch;
  private readonly bounds: Scratch;
  /** Where each group ends in `ordered`, while the log has not changed. */
  private ends: Int32Array | undefined;

  /** `finish` may reorder the numbers. */
  constructor(
    private readonly workspace: Workspace,
    private readonly name: string,
    private readonly column: string,
    private readonly finish: (numbers: Float64Array) => number | null,
  ) {
    [this.groupLog, this.numberLog, this.converted, this.ordered, this.bounds] = Array.from(
      { length: 5 },
      workspace.scratch,
    );
  }

  reserve(groupCount: number): void {
    this.groupCount = groupCount;
    this.ends = undefined;
  }

  clear(): void {
    this.logged = 0;
    this.reserve(0);
  }

  add(groups: Int32Array, [values]: Values[]): void {
    const numbers = numbersOf(values, this.converted, this.name, this.column);
    const [groupLog, numberLog] = this.makeRoom(groups.length);
    let { logged } = this;
    for (let row = 0, count = groups.length; row < count; row++) {
      if (Number.isNaN(numbers[row])) continue;
      groupLog[logged] = groups[row];
      numberLog[logged++] = numbers[row];
    }
    this.logged = logged;
  }

  merge(groups: Int32Array, [states]: Values[]): void {
    const lists = states as Float64Array[];
    const [groupLog, numberLog] = this.makeRoom(lists.reduce((total, list) => total + list.length, 0));
    const numberBytes = asBuffer(numberLog);
    lists.forEach((list, row) => {
      copyInto(numberBytes, this.logged * 8, asBuffer(list));
      for (const end = this.logged + list.length; this.logged < end; ) groupLog[this.logged++] = groups[row];
    });
  }

  states(from: number, to: number): Values[] {
    return [this.lists(from, to)];
  }

  results(from: number, to: number): Values {
    return this.lists(from, to).map(this.finish);
  }

  private makeRoom(more: number): [Int32Array, Float64Array] {
    const length = this.logged + more;
    this.groupLog.extend(length * 4, this.logged * 4);
    this.numberLog.extend(length * 8, this.logged * 8);
    this.ends = undefined;
    return [this.groupLog.i32(length), this.numberLog.f64(length)];
  }

  private lists(from: number, to: number): Float64Array[] {
    const { logged, groupCount } = this;
    const ordered = this.ordered.f64(logged);
    if (!this.ends) {
      this.ends = this.bounds.i32(groupCount).fill(0);
      this.workspace.kernel.orderByGroup(
        this.groupLog.address,
        this.numberLog.address,
        logged,
        this.ends.byteOffset,
        groupCount,
        ordered.byteOffset,
      );
    }
    const { ends } = this;
    return Array.from({ length: to - from }, (_, index) =>
      ordered.subarray(ends[from + index - 1] ?? 0, ends[from + index]),
    );
  }
}
