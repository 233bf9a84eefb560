import type { TypeName } from '../../data/column-types.js';
import type { Schema } from '../../data/schema.js';
import { namesOf } from '../../data/schema.js';
import { quoted } from '../../support/wording.js';
import type { DatasetHandle, GraphNode, NodeOf } from '../contract/graph.js';
import type { Facts, Operator, Place, Planner, Shape, ShapeContext } from '../contract/operator.js';
import type { FromExchange } from '../exchange/read-records.js';
import type { ReducerDefinition } from '../reducers/reducer.js';
import { checkNames, checkReducers } from '../shared/arguments.js';
import { columnList, findColumn, mistake, readsOf, requireClosed } from '../shared/columns.js';
import type { CombineStep } from './combine.js';
import { combine } from './combine.js';
import type { Grouping } from './groups.js';
import { stateColumns } from './groups.js';
import { merge, mergeTasks } from './merge.js';

declare module '../contract/graph.js' {
  interface Operations {
    aggregate: {
      /** Without keys of its own, `distinct` takes every column. */
      keys: readonly string[] | 'all';
      reducers: readonly (readonly [string, ReducerDefinition])[];
      /** A windowed aggregate is two of these, and the first hands its states to the second. */
      takes: 'rows' | 'states';
      gives: 'results' | 'states';
    };
  }
}

export function reduceByKey(rows: DatasetHandle, keys: string[], reducers: object): DatasetHandle {
  const names = checkNames('reduceByKey', keys);
  const definitions = checkReducers('reduceByKey', names, reducers);
  return rows.chain('reduceByKey', {
    op: 'aggregate',
    keys: names,
    reducers: definitions,
    takes: 'rows',
    gives: 'results',
  });
}

export function distinctRows(rows: DatasetHandle, ...columns: string[]): DatasetHandle {
  const keys = columns.length > 0 ? checkNames('distinct', columns) : 'all';
  return rows.chain('distinct', { op: 'aggregate', keys, reducers: [], takes: 'rows', gives: 'results' });
}

function reducerType(node: GraphNode, reducer: ReducerDefinition, input: Schema): TypeName | undefined {
  const columns = reducer.columns.map((name) => findColumn(node, input, name));
  for (const { name, type } of columns) {
    if (!type || !reducer.accepts || reducer.accepts.includes(type)) continue;
    throw mistake(node, `cannot take the ${reducer.name} of ${quoted(name)}, which is a ${type}() column.`);
  }
  return columns[0]?.type;
}

function keysOf({ keys }: NodeOf<'aggregate'>, input: Schema): string[] {
  return keys === 'all' ? namesOf(input) : [...keys];
}

/** The type of a reducer's column travels on the first column of its state. */
function typesOf(node: NodeOf<'aggregate'>, input: Schema): Grouping['types'] {
  return node.reducers.map(([, reducer], index) =>
    node.takes === 'rows'
      ? reducerType(node, reducer, input)
      : findColumn(node, input, stateColumns(index, reducer)[0]).type,
  );
}

function shape(node: NodeOf<'aggregate'>, { input, inspect }: ShapeContext): Shape {
  if (node.keys === 'all') requireClosed(node, input);
  const keys = keysOf(node, input).map((name) => findColumn(node, input, name));
  const types = typesOf(node, input);
  const reads = node.reducers.map(([, reducer], index) => {
    if (node.takes === 'states') return stateColumns(index, reducer);
    return reducer.addRow ? readsOf(node, inspect(reducer.addRow, 1), input) : [...reducer.columns];
  });
  const values = node.reducers.flatMap(([name, reducer], index) =>
    node.gives === 'states'
      ? stateColumns(index, reducer).map((state) => ({ name: state, type: types[index] }))
      : [{ name, type: reducer.resultType === 'same' ? types[index] : reducer.resultType }],
  );
  return { schema: [...keys, ...values], reads };
}

function place(
  node: NodeOf<'aggregate'>,
  { reads = [] }: Facts,
  planner: Planner<CombineStep, Grouping & FromExchange>,
): Place[] {
  const [parent] = node.parents;
  const input = planner.factsOf(parent).schema;
  const grouping = { keys: keysOf(node, input), types: typesOf(node, input) };
  const callsFunctions = node.reducers.some(([, reducer]) => reducer.addRow);
  const places = callsFunctions ? planner.readyPlacesOf(parent) : planner.placesOf(parent);
  // States are shuffled as they are, so that windows which share a pane each get their own copy of its state.
  const [exchange] =
    node.takes === 'states'
      ? [planner.hash(places, reads.flat(), grouping.keys, false)]
      : planner.addWriter(places, { ...grouping, reads, combinesByKey: grouping.keys.length > 0 }, 'hashed', []);
  return planner.startStage({ ...grouping, exchange });
}

export const aggregateOperator: Operator<'aggregate', CombineStep, Grouping & FromExchange> = {
  order: 'none',
  shrinks: 10,
  shape,
  needs: (node, { reads = [] }, input) => [...keysOf(node, input), ...reads.flat()],
  place,
  step: {
    name: 'combine',
    describe({ keys, target }, node, wording) {
      const reducers = node.reducers.map(([name, each]) => `${name} = ${each.name}(${columnList(each.columns)})`);
      const groups = keys.length > 0 ? `by ${columnList(keys)}` : 'all rows';
      return `combine ${groups}${reducers.length > 0 ? `: ${reducers.join(', ')}` : ''}; shuffle ${wording.destinationOf(target.exchange)}`;
    },
    start: (step, node, _, context) => combine(step, node, context),
  },
  source: {
    describe: ({ exchange }, _, wording) => `merge the groups from ${wording.writersOf(exchange)}`,
    tasks: mergeTasks,
    run: merge,
  },
};
