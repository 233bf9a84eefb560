import type { Reads } from '../data/batch/row-loop.js';
import type { Vector } from '../data/batch/vector.js';
import type { DatasetHandle, NodeOf, RowFunction } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import type { Processor, TaskContext } from './contract/task-context.js';
import { pipelined } from './contract/task-context.js';
import { checkFunction } from './shared/arguments.js';
import { columnsRead, describeFunction, readsOf, returnedShape } from './shared/columns.js';
import { FieldStore, OpenRows, storeFields } from './shared/returned-rows.js';

declare module './contract/graph.js' {
  interface Operations {
    map: { fn: RowFunction };
  }
}

interface MapStep {
  readonly reads: Reads;
  /** The needed columns of the returned rows, and for some of them the input columns that they equal. */
  readonly gives: string[];
  readonly copies: [string, string][];
}

export function map(rows: DatasetHandle, fn: RowFunction): DatasetHandle {
  return rows.chain('map', { op: 'map', fn: checkFunction('map', fn) });
}

function start(step: MapStep, node: NodeOf<'map'>, next: Processor, context: TaskContext): Processor {
  const copies = new Map(step.copies);
  const computed = step.gives.filter((name) => !copies.has(name));
  const loop = context.rowLoop(node, '', step.reads, `const out = fn(row); ${storeFields(computed)}`, node.fn);
  const store = new FieldStore(computed, loop, new OpenRows(node, context).take);
  return pipelined(next, (batch) => {
    const columns = store.columnsFrom(batch);
    for (const [name, copied] of copies) columns.set(name, batch.columns.get(copied) as Vector);
    next.push({ ...batch, columns });
  });
}

export const mapOperator: Operator<'map', MapStep> = {
  order: 'kept',
  shape(node, { input, inspect }) {
    const source = inspect(node.fn, 0);
    return { ...returnedShape(node, source, [input], false), reads: [readsOf(node, source, input)] };
  },
  needs: (_, { reads }) => columnsRead(reads),
  place: (node, { needed, reads = [], copies = [] }, planner) =>
    planner.addStep(planner.readyPlacesOf(node.parents[0]), {
      reads: reads[0],
      gives: needed,
      copies: [...copies].filter(([name]) => needed.includes(name)),
    }),
  step: { describe: describeFunction, start },
};
