import { COLLECT_ROWS, RowFailure, rowsOf } from '../../data/batch/row-loop.js';
import type { Row } from '../../data/codec/rows.js';
import { Scratch, type Spans, spanCount } from '../../data/kernel/heap.js';
import { sizeOf } from '../../data/shuffle/block.js';
import { loadRecords, RecordOrderer } from '../../data/shuffle/record-list.js';
import { MiB } from '../../support/units.js';
import type { SourceOf } from '../contract/plan.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { RowEmitter } from '../map.js';
import { groupTooLarge } from '../shared/oversize.js';
import { forEachBatch } from '../shared/read-records.js';

/** A group, once sorted and made into objects, takes about this many times the bytes of its records. */
const GROUP_GROWTH = 4;
const MAX_PLANNED_BYTES = 32 * MiB;

function mapGroups(
  source: SourceOf<'sorted'>,
  records: Spans,
  starts: Int32Array,
  next: Processor,
  context: TaskContext,
): void {
  const { columns } = source.exchange;
  const { group: keys, mapGroup } = context.node<'sort'>(source.node);
  const loop = context.rowLoop(source.node, 'rows', columns, COLLECT_ROWS);
  const emitter = new RowEmitter(source.node, source.gives, next, context);
  let group = 0;
  let parts: Row[][] = [];
  forEachBatch(records, columns, (batch, _, first) => {
    const unpacked = rowsOf(batch, loop);
    for (let from = 0; from < batch.length; ) {
      const end = starts[group + 1] - first;
      parts.push(unpacked.slice(from, end));
      if (end > batch.length) return;
      const rows = parts.length === 1 ? parts[0] : ([] as Row[]).concat(...parts);
      from = end;
      try {
        emitter.addAll(mapGroup?.(rows, Object.fromEntries(keys.map((key) => [key, rows[0][key]]))) as Row[], 0);
      } catch (error) {
        throw error instanceof RowFailure ? error : new RowFailure(error, batch, end - 1);
      }
      parts = [];
      group++;
    }
  });
  emitter.flush();
}

/** Sorts one range of keys. Its slices come in the order of the blocks and the sort is stable, so ties keep theirs. */
export function sorted(source: SourceOf<'sorted'>, next: Processor, context: TaskContext): number {
  const { group: keys, limit, rankAs, mapGroup } = context.node<'sort'>(source.node);
  const { slices = [], setup } = context.task;
  // Only a group that must stay whole makes a task much larger than was planned.
  const planned = Math.max(setup.partitionBytes, MAX_PLANNED_BYTES);
  if ((mapGroup || limit !== undefined) && sizeOf(slices) > Math.max(planned, setup.maxTaskBytes / GROUP_GROWTH)) {
    throw groupTooLarge(slices, source.exchange.columns, keys, setup.maxTaskBytes);
  }
  const orderer = new RecordOrderer();
  const runs = context.shuffling(() => loadRecords(slices));
  context.shuffling(() => orderer.sort(runs));
  const records = limit === undefined ? runs : orderer.firstOfEachGroup(runs, limit);
  const starts = mapGroup || rankAs !== undefined ? orderer.groupStarts(records) : new Int32Array(0);
  if (mapGroup) {
    mapGroups(source, records, starts, next, context);
    return spanCount(runs);
  }
  const scratch = new Scratch();
  let group = 0;
  forEachBatch(records, source.exchange.columns, (batch, _, first) => {
    if (rankAs !== undefined) {
      const ranks = scratch.f64(batch.length);
      for (let row = 0; row < ranks.length; row++) {
        if (first + row === starts[group + 1]) group++;
        ranks[row] = first + row - starts[group] + 1;
      }
      batch.columns.set(rankAs, ranks);
    }
    next.push(batch);
  });
  return spanCount(runs);
}
