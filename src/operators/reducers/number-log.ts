import type { Scratch, Spans } from '../../data/kernel/heap.js';
import { numbersOf } from './number-state.js';
import type { Accumulator, ByteRuns, Source, Values, Workspace } from './reducer.js';

/**
 * Keeps every number of a group. Rows go into one log as they come, which is sorted by group only when it is read:
 * that is several times as fast as growing a list for each group.
 */
export abstract class NumberLog implements Accumulator {
  readonly statesAreBytes = true;
  protected groupCount = 0;
  protected logged = 0;
  protected readonly groupLog: Scratch;
  protected readonly numberLog: Scratch;
  protected readonly column: Scratch;
  private readonly ordered: Scratch;
  private readonly ends: Scratch;
  private readonly spans: Scratch;
  /** Each group's numbers in `ordered`, while the log has not changed. */
  private lists: Spans | undefined;

  constructor(
    protected readonly workspace: Workspace,
    private readonly name: string,
    private readonly source: Source,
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
    const numbers = numbersOf(values, this.column, this.name, this.source);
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

  abstract results(from: number, to: number): Values;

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
