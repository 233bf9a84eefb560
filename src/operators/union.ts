import { isOpen, namesOf } from '../data/schema.js';
import { listed } from '../support/wording.js';
import type { DatasetHandle, GraphNode } from './contract/graph.js';
import type { Operator, Shape, ShapeContext } from './contract/operator.js';
import { checkDataset } from './shared/arguments.js';
import { findColumn, mistake, requireClosed } from './shared/columns.js';

declare module './contract/graph.js' {
  interface Operations {
    union: object;
  }
}

export function union(rows: DatasetHandle, ...others: DatasetHandle[]): DatasetHandle {
  return rows.chain(
    'union',
    { op: 'union' },
    others.map((other) => checkDataset('union', other)),
  );
}

function shape(node: GraphNode, { inputs: [first, ...others] }: ShapeContext): Shape {
  for (const other of others) {
    if (isOpen(first) !== isOpen(other)) requireClosed(node, isOpen(first) ? first : other);
    const [a, b] = [namesOf(first), namesOf(other)];
    const odd = [...a, ...b].filter((name) => !a.includes(name) || !b.includes(name));
    if (odd.length > 0) throw mistake(node, `needs the same columns on every side, but only some have ${listed(odd)}.`);
  }
  return {
    schema: first.map(({ name, type }) => ({
      name,
      type: others.every((other) => findColumn(node, other, name).type === type) ? type : undefined,
    })),
  };
}

/** It has no step: those that follow are fused onto each side. */
export const unionOperator: Operator<'union'> = {
  order: 'kept',
  shape,
  needs: (_, { needed }) => needed,
  place: (node, _, planner) => node.parents.flatMap((parent) => planner.readyPlacesOf(parent)),
};
