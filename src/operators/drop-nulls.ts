import { wrongArgument } from '../support/arguments.js';
import type { DatasetHandle } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import { checkNames } from './shared/arguments.js';
import { columnList, findColumn } from './shared/columns.js';
import { keepRowsWithValues } from './shared/keep-rows.js';

declare module './contract/graph.js' {
  interface Operations {
    dropNulls: { columns: readonly string[] };
  }
}

export function dropNulls(rows: DatasetHandle, ...columns: string[]): DatasetHandle {
  if (columns.length === 0) throw wrongArgument('dropNulls', 'column names', undefined);
  return rows.chain('dropNulls', { op: 'dropNulls', columns: checkNames('dropNulls', columns) });
}

export const dropNullsOperator: Operator<'dropNulls', { keeps: string[] }> = {
  order: 'kept',
  shape(node, { input }) {
    for (const name of node.columns) findColumn(node, input, name);
    return { schema: input };
  },
  needs: ({ columns }, { needed }) => [...needed, ...columns],
  place: (node, { needed }, planner) => planner.addStep(planner.placesOf(node.parents[0]), { keeps: needed }),
  step: {
    describe: (_, { columns }) => `dropNulls ${columnList(columns)}`,
    start: ({ keeps }, { columns }, next) => keepRowsWithValues(columns, keeps, next),
  },
};
