import { wrongArgument } from '../support/arguments.js';
import type { DatasetHandle } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import { checkNames } from './shared/arguments.js';
import { findColumn } from './shared/columns.js';
import type { Projection } from './shared/project.js';
import { projectStep } from './shared/project.js';

declare module './contract/graph.js' {
  interface Operations {
    select: { columns: readonly string[] };
  }
}

export function select(rows: DatasetHandle, ...columns: string[]): DatasetHandle {
  if (columns.length === 0) throw wrongArgument('select', 'column names', undefined);
  return rows.chain('select', { op: 'select', columns: checkNames('select', columns) });
}

export const selectOperator: Operator<'select', Projection> = {
  order: 'kept',
  shape: (node, { input }) => ({ schema: node.columns.map((name) => findColumn(node, input, name)) }),
  needs: (_, { needed }) => needed,
  place: (node, { needed }, planner) =>
    planner.addStep(planner.placesOf(node.parents[0]), { from: needed, to: needed }),
  step: projectStep,
};
