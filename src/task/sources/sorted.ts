import { COLLECT_ROWS, RowFailure, rowsOf } from '../../batch/row-loop.js';
import type { Row } from '../../codec/rows.js';
import { Scratch, type Spans } from '../../kernel/heap.js';
import type { SourceOf } from '../../plan/plan.js';
import { RecordOrderer } from '../../shuffle/record-list.js';
import type { Operator, TaskContext } from '../context.js';
import { RowEmitter } from '../steps/map.js';
import { forEachBatch } from './stored.js';

function mapGroups(
  source: SourceOf<'sorted'>,
  records: Spans,
  starts: Int32Array,
  next: Operator,
  context: TaskContext,
): void {
  const { columns } = source.exchange;
  const { group: keys, mapGroup } = context.node<'sort'>(source.node);
  const loop = context.rowLoop(source.node, 'rows', columns, COLLECT_ROWS);
  const emitter = new RowEmitter(source.node, source.gives, next, context);
  let group = 0;
  let rows: Row[] = [];
  forEachBatch(records, columns, (batch, _, first) => {
    for (const [index, row] of rowsOf(batch, loop).entries()) {
      rows.push(row);
      if (first + index + 1 < starts[group + 1]) continue;
      try {
        emitter.addAll(mapGroup?.(rows, Object.fromEntries(keys.map((key) => [key, row[key]]))) as Row[], 0);
      } catch (error) {
        throw error instanceof RowFailure ? error : new RowFailure(error, batch, index);
      }
      rows = [];
      group++;
    }
  });
  emitter.flush();
}

/** Sorts one range of keys. Its slices come in the order of the blocks and the sort is stable, so ties keep theirs. */
export function sorted(source: SourceOf<'sorted'>, runs: Spans, next: Operator, context: TaskContext): void {
  const { limit, rankAs, mapGroup } = context.node<'sort'>(source.node);
  const orderer = new RecordOrderer();
  context.shuffling(() => orderer.sort(runs));
  const records = limit === undefined ? runs : orderer.firstOfEachGroup(runs, limit);
  const starts = mapGroup || rankAs !== undefined ? orderer.groupStarts(records) : new Int32Array(0);
  if (mapGroup) {
    mapGroups(source, records, starts, next, context);
    return;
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
}
