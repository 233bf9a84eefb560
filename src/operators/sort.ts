import { Scratch, spanCount } from '../data/kernel/heap.js';
import { withColumn } from '../data/schema.js';
import { RecordOrderer } from '../data/shuffle/record-list.js';
import { checkOptions, NUMBER, TEXT, wrongArgument } from '../support/arguments.js';
import type { DatasetHandle, NodeOf } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import type { Target } from './contract/plan.js';
import type { Processor, TaskContext } from './contract/task-context.js';
import type { FromExchange } from './exchange/read-records.js';
import { forEachBatch } from './exchange/read-records.js';
import { checkCount, checkNames, checkOrder, ORDER } from './shared/arguments.js';
import { findColumn, without } from './shared/columns.js';
import type { Sorting } from './shared/sorted-runs.js';
import { checkGroupsFit, mergeRuns, rangeTasks, runsStep, sortColumns } from './shared/sorted-runs.js';

declare module './contract/graph.js' {
  interface Operations {
    /** `rankAs` names a column for each row's place in its group. */
    sort: Sorting & { rankAs?: string };
  }
}

export function sortBy(rows: DatasetHandle, ...order: string[]): DatasetHandle {
  if (order.length === 0) throw wrongArgument('sortBy', 'column names', undefined);
  return rows.chain('sortBy', { op: 'sort', group: [], order: checkOrder('sortBy', order) });
}

export function topPerKey(
  rows: DatasetHandle,
  keys: string[],
  options: { count: number; orderBy: string[]; rank?: string },
): DatasetHandle {
  const { rank } = checkOptions('topPerKey', options, { count: NUMBER, orderBy: ORDER, rank: TEXT });
  return rows.chain('topPerKey', {
    op: 'sort',
    group: checkNames('topPerKey', keys),
    order: checkOrder('topPerKey', options.orderBy),
    limit: checkCount('topPerKey', options.count),
    rankAs: rank,
  });
}

function run(
  { exchange }: FromExchange,
  { group: keys, limit, rankAs }: NodeOf<'sort'>,
  next: Processor,
  context: TaskContext,
): number {
  if (limit !== undefined) checkGroupsFit(exchange, keys, context.task);
  const orderer = new RecordOrderer();
  const runs = mergeRuns(orderer, context);
  const records = limit === undefined ? runs : orderer.firstOfEachGroup(runs, limit);
  const starts = rankAs === undefined ? new Int32Array(0) : orderer.groupStarts(records);
  const scratch = new Scratch();
  let group = 0;
  forEachBatch(records, exchange.columns, (batch, _, first) => {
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

export const sortOperator: Operator<'sort', { target: Target }, FromExchange> = {
  order: 'given',
  shape(node, { input }) {
    for (const name of sortColumns(node)) findColumn(node, input, name);
    return { schema: node.rankAs === undefined ? input : withColumn(input, { name: node.rankAs, type: 'int' }) };
  },
  needs: (node, { needed }) => [...without(needed, node.rankAs), ...sortColumns(node)],
  place(node, { needed }, planner) {
    const [exchange] = planner.addWriter(planner.placesOf(node.parents[0]), {}, 'sorted', without(needed, node.rankAs));
    return planner.startStage({ exchange });
  },
  step: runsStep,
  source: {
    describe: ({ exchange }, _, wording) => `merge the sorted rows from ${wording.writersOf(exchange)}`,
    tasks: (_, { limit }, input) => rangeTasks(input, limit !== undefined),
    run,
  },
};
