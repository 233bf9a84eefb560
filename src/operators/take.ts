import type { DatasetHandle } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import type { FromExchange } from './exchange/read-records.js';
import { numberedTasks, readStored } from './exchange/read-records.js';
import { checkCount } from './shared/arguments.js';

declare module './contract/graph.js' {
  interface Operations {
    take: { count: number };
  }
}

/** Up to this many rows, `sortBy().take()` keeps only the best of each task, and merges those in one. */
const MAX_FUSED_TAKE = 100_000;

export function take(rows: DatasetHandle, count: number): DatasetHandle {
  checkCount('take', count);
  const { graph, node } = rows;
  if (node.op !== 'sort' || node.label !== 'sortBy' || count > MAX_FUSED_TAKE)
    return rows.chain('take', { op: 'take', count });
  const limit = Math.min(count, node.limit ?? Infinity);
  return graph.datasetOf(graph.add('sortBy', node.parents, { op: 'sort', group: [], order: node.order, limit }));
}

export const takeOperator: Operator<'take', never, FromExchange> = {
  order: 'kept',
  shape: (_, { input }) => ({ schema: input }),
  needs: (_, { needed }) => needed,
  place: (node, { needed }, planner) =>
    planner.startStage({ exchange: planner.store(planner.placesOf(node.parents[0]), needed, node.count) }),
  source: {
    describe: ({ exchange }, _, wording) => `take the rows from ${wording.writersOf(exchange)}`,
    tasks: (_, { count }, { blocks }) => numberedTasks(blocks).filter(({ firstRow }) => firstRow < count),
    run: ({ exchange }, { count }, next, context) =>
      readStored(exchange, next, context, count - (context.task.firstRow ?? 0)),
  },
};
