import type { Reads } from '../data/batch/row-loop.js';
import type { DatasetHandle, RowFunction } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import { checkFunction } from './shared/arguments.js';
import { columnsRead, describeFunction, readsOf } from './shared/columns.js';
import { keepRows } from './shared/keep-rows.js';

declare module './contract/graph.js' {
  interface Operations {
    filter: { fn: RowFunction };
  }
}

export function filter(rows: DatasetHandle, fn: RowFunction): DatasetHandle {
  return rows.chain('filter', { op: 'filter', fn: checkFunction('filter', fn) });
}

export const filterOperator: Operator<'filter', { reads: Reads; keeps: string[] }> = {
  order: 'kept',
  shape: (node, { input, inspect }) => ({ schema: input, reads: [readsOf(node, inspect(node.fn, 0), input)] }),
  needs: (_, { needed, reads }) => [...needed, ...columnsRead(reads)],
  place: (node, { needed, reads = [] }, planner) =>
    planner.addStep(planner.readyPlacesOf(node.parents[0]), { reads: reads[0], keeps: needed }),
  step: {
    describe: describeFunction,
    start({ reads, keeps }, node, next, context) {
      // Without a branch, rows that pass at random cost no more than others.
      const loop = context.rowLoop(node, '', reads, 'a[count] = i; count += +!!fn(row);', node.fn);
      return keepRows(keeps, next, loop);
    },
  },
};
