import type { DatasetHandle } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import { addUsing, BroadcastHandle } from './shared/broadcast-handle.js';

declare module './contract/graph.js' {
  interface Operations {
    using: { broadcasts: readonly BroadcastSource[] };
  }
}

export function broadcast({ graph, node }: DatasetHandle): BroadcastHandle {
  return new BroadcastHandle(graph, graph.addBroadcast({ kind: 'rows', node }));
}

export function using({ graph, node }: DatasetHandle, ...broadcasts: BroadcastHandle[]): DatasetHandle {
  return graph.datasetOf(addUsing(graph, node, broadcasts));
}

/** It changes no row. The planner has the later steps that call functions wait for its broadcasts. */
export const usingOperator: Operator<'using'> = {
  order: 'kept',
  shape: (_, { input }) => ({ schema: input }),
  needs: (_, { needed }) => needed,
  place: (node, _, planner) => planner.placesOf(node.parents[0]),
};
