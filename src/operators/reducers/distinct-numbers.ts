import type { Scratch } from '../../data/kernel/heap.js';
import { NumberLog } from './number-log.js';
import type { ByteRuns, Source, Values, Workspace } from './reducer.js';

const SLOT_BYTES = 4;
const SLOTS_PER_ENTRY = 2;

/** Counts each group's different numbers. Whatever is logged is at once looked up, and dropped if it is a repeat. */
export class DistinctNumbers extends NumberLog {
  private readonly slots: Scratch;
  private readonly counts: Scratch;
  private slotCount = 0;

  constructor(workspace: Workspace, source: Source) {
    super(workspace, 'countDistinct', source);
    [this.slots, this.counts] = [workspace.scratch(), workspace.scratch()];
  }

  override reserve(groupCount: number): void {
    this.counts.extend(groupCount * 8, this.groupCount * 8);
    this.counts.f64(groupCount).fill(0, this.groupCount);
    super.reserve(groupCount);
  }

  override clear(): void {
    super.clear();
    this.slotCount = 0;
  }

  override add(groups: Int32Array, inputs: Values[]): void {
    const known = this.logged;
    super.add(groups, inputs);
    this.dropRepeats(known);
  }

  override merge(groups: Int32Array, states: ByteRuns[]): void {
    const known = this.logged;
    super.merge(groups, states);
    this.dropRepeats(known);
  }

  results(from: number, to: number): Values {
    return this.counts.f64(to).subarray(from);
  }

  private dropRepeats(known: number): void {
    const { logged, slots, counts, groupLog, numberLog } = this;
    const isFull = logged * SLOTS_PER_ENTRY >= this.slotCount;
    if (isFull) {
      this.slotCount = 2 ** Math.ceil(Math.log2(logged * SLOTS_PER_ENTRY + 2));
      this.workspace.kernel.clearLogIndex(slots.reserve(this.slotCount * SLOT_BYTES), this.slotCount);
      counts.f64(this.groupCount).fill(0);
    }
    const index = [slots.address, this.slotCount, counts.address];
    this.logged = this.workspace.kernel.dropLoggedRepeats(
      groupLog.address,
      numberLog.address,
      isFull ? 0 : known,
      logged,
      ...index,
    );
  }
}
