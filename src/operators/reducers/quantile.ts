import { NUMBER_TYPES } from '../../data/column-types.js';
import type { Scratch, Spans } from '../../data/kernel/heap.js';
import { NUMBER, wrongArgument } from '../../support/arguments.js';
import { numbersOf } from './number-state.js';
import { type Accumulator, type ByteRuns, reducer, type Source, type Values, type Workspace } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Reducer, Unchecked } from './reducer-types.js';

/**
 * Keeps every number of a group. Rows go into one log as they come, which is sorted by group only when it is read:
 * that is several times as fast as growing a list for each group.
 */
class Quantile implements Accumulator {
  readonly statesAreBytes = true;
  private groupCount = 0;
  private logged = 0;
  private readonly groupLog: Scratch;
  private readonly numberLog: Scratch;
  private readonly column: Scratch;
  private readonly ordered: Scratch;
  private readonly ends: Scratch;
  private readonly spans: Scratch;
  /** Each group's numbers in `ordered`, while the log has not changed. */
  private lists: Spans | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly source: Source,
    private readonly fraction: number,
  ) {
    [this.groupLog, this.numberLog, this.column, this.ordered, this.ends, this.spans] = Array.from(
      { length: 6 },
      workspace.scratch,
    );
  }

  reserve(groupCount: number): void {
    this.groupCount = groupCount;
    this.lists = undefined;
  }

  clear(): void {
    this.logged = 0;
    this.reserve(0);
  }

  add(groups: Int32Array, [values]: Values[]): void {
    const numbers = numbersOf(values, this.column, 'quantile', this.source);
    const room = this.makeRoom(groups.length);
    this.logged += this.workspace.kernel.logNumbers(groups.byteOffset, numbers.byteOffset, groups.length, ...room);
  }

  merge(groups: Int32Array, [{ spans }]: ByteRuns[]): void {
    const { kernel } = this.workspace;
    const count = kernel.totalLength(spans.byteOffset, groups.length) / 8;
    kernel.logLists(groups.byteOffset, spans.byteOffset, groups.length, ...this.makeRoom(count));
    this.logged += count;
  }

  states(from: number, to: number): ByteRuns[] {
    this.lists ??= this.sortLog();
    return [{ spans: this.lists.subarray(from * 2, to * 2) }];
  }

  results(from: number, to: number): Values {
    const [{ spans }] = this.states(from, to);
    const results = this.column.f64(to - from);
    this.workspace.kernel.quantiles(spans.byteOffset, to - from, this.fraction, results.byteOffset);
    return results;
  }

  /** Returns where each log goes on. */
  private makeRoom(more: number): [number, number] {
    const { logged } = this;
    this.lists = undefined;
    return [
      this.groupLog.extend((logged + more) * 4, logged * 4) + logged * 4,
      this.numberLog.extend((logged + more) * 8, logged * 8) + logged * 8,
    ];
  }

  private sortLog(): Spans {
    const { logged, groupCount } = this;
    const lists = this.spans.spans(groupCount);
    this.workspace.kernel.orderByGroup(
      this.groupLog.address,
      this.numberLog.address,
      logged,
      this.ends.i32(groupCount).fill(0).byteOffset,
      groupCount,
      this.ordered.reserve(logged * 8),
      lists.byteOffset,
    );
    return lists;
  }
}

/**
 * The exact quantile of a column, interpolated linearly between neighbours: 0.5 is the median. Null if it has
 * no values. It keeps every value of a group in memory.
 */
export function quantile<Row = Unchecked, Value extends Given<number | Date> = number | Date>(
  fn: (row: Row) => Value,
  fraction: number,
): Reducer<Row, FromValue<Value, 'number'>>;
/**
 * The exact quantile of a column, interpolated linearly between neighbours: 0.5 is the median. Null if it has
 * no values. It keeps every value of a group in memory.
 */
export function quantile<Name extends string>(
  column: Name,
  fraction: number,
): Reducer<Having<Name, number | Date>, FromColumn<Name, 'number'>>;
export function quantile(column: Source, fraction: number): Reducer<never, unknown> {
  checkFraction('quantile', fraction);
  return reducer({
    name: 'quantile',
    sources: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    fraction,
    stateWidth: 1,
    start: (workspace) => new Quantile(workspace, column, fraction),
  });
}

export function checkFraction(method: string, fraction: number): void {
  if (!NUMBER.test(fraction) || fraction < 0 || fraction > 1)
    throw wrongArgument(method, 'a fraction from 0 to 1', fraction);
}
