import { type TypeName, typeText } from '../../data/column-types.js';
import { isDecimal } from '../../data/decimals.js';
import type { Schema, SchemaColumn } from '../../data/schema.js';
import { namesOf, numberTypeOf } from '../../data/schema.js';
import type { DatasetHandle, GraphNode, NodeOf } from '../contract/graph.js';
import type { Facts, Operator, Place, Planner, Shape, ShapeContext } from '../contract/operator.js';
import type { FromExchange } from '../exchange/read-records.js';
import { describeSource, type ReducerDefinition } from '../reducers/reducer.js';
import { checkNames } from '../shared/arguments.js';
import { columnList, columnsRead, findColumn, mistake, readsOf, requireClosed } from '../shared/columns.js';
import type { CombineStep } from './combine.js';
import { combine } from './combine.js';
import type { Grouping } from './groups.js';
import { stateColumns } from './groups.js';
import { merge, mergeTasks } from './merge.js';
import { describeReducer, lowerReducers } from './reducer-inputs.js';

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
  const [lowered, definitions] = lowerReducers(rows, 'reduceByKey', names, reducers);
  return lowered.chain('reduceByKey', {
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

export function reducedColumn(node: GraphNode, reducer: ReducerDefinition, input: Schema): SchemaColumn | undefined {
  const columns = reducer.columns.map((name) => findColumn(node, input, name));
  for (const [index, { type }] of columns.entries()) {
    if (!type || !reducer.accepts || reducer.accepts.includes(type)) continue;
    throw mistake(
      node,
      `cannot take the ${reducer.name} of ${describeSource(reducer.sources[index])}, which is a ${typeText(type)} column.`,
    );
  }
  return columns[0];
}

function keysOf({ keys }: NodeOf<'aggregate'>, input: Schema): string[] {
  return keys === 'all' ? namesOf(input) : [...keys];
}

/** The column of each reducer. What is known of it travels on the first column of its state. */
function reducedColumns(node: NodeOf<'aggregate'>, input: Schema): (SchemaColumn | undefined)[] {
  return node.reducers.map(([, reducer], index) =>
    node.takes === 'rows'
      ? reducedColumn(node, reducer, input)
      : findColumn(node, input, stateColumns(index, reducer)[0]),
  );
}

/** Numbers that are only copied from decimals are added as exactly as those are. */
export function reducedType({ accepts }: ReducerDefinition, column?: SchemaColumn): TypeName | undefined {
  return column?.type ?? (accepts && isDecimal(column?.writtenAs) ? column.writtenAs : undefined);
}

export function resultColumn(
  name: string,
  { resultType, accepts }: ReducerDefinition,
  reduced: SchemaColumn = { name },
): SchemaColumn {
  if (resultType === 'list') return { name, writtenAs: numberTypeOf(reduced) };
  if (resultType !== 'same') return { name, type: resultType };
  const { type, writtenAs } = reduced;
  return { name, type, writtenAs: writtenAs && (accepts ?? [writtenAs]).includes(writtenAs) ? writtenAs : undefined };
}

function shape(node: NodeOf<'aggregate'>, { input, inspect }: ShapeContext): Shape {
  if (node.keys === 'all') requireClosed(node, input);
  const keys = keysOf(node, input).map((name) => ({ ...findColumn(node, input, name), hidden: false }));
  const reduced = reducedColumns(node, input);
  const reads = node.reducers.map(([, reducer], index) => {
    if (node.takes === 'states') return { columns: stateColumns(index, reducer) };
    return reducer.addRow ? readsOf(node, inspect(reducer.addRow.source, 1), input) : { columns: reducer.columns };
  });
  const values = node.reducers.flatMap(([name, reducer], index) =>
    node.gives === 'states'
      ? stateColumns(index, reducer).map((state) => ({ ...reduced[index], name: state }))
      : resultColumn(name, reducer, reduced[index]),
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
  const keys = keysOf(node, input);
  const untypedKeys = keys.filter((key) => !findColumn(node, input, key).type);
  const types = reducedColumns(node, input).map((column, index) => reducedType(node.reducers[index][1], column));
  const grouping = { keys, untypedKeys, types };
  const callsFunctions = node.reducers.some(([, reducer]) => reducer.addRow);
  const places = callsFunctions ? planner.readyPlacesOf(parent) : planner.placesOf(parent);
  // States are shuffled as they are, so that windows which share a pane each get their own copy of its state.
  const [exchange] =
    node.takes === 'states'
      ? [planner.hash(places, [...untypedKeys, ...columnsRead(reads)], keys, false)]
      : planner.addWriter(places, { ...grouping, reads, combinesByKey: keys.length > 0 }, 'hashed', []);
  return planner.startStage({ ...grouping, exchange });
}

export const aggregateOperator: Operator<'aggregate', CombineStep, Grouping & FromExchange> = {
  order: 'none',
  shrinks: 10,
  shape,
  needs: (node, { reads }, input) => [
    ...keysOf(node, input),
    ...columnsRead(reads),
    ...(node.takes === 'rows' ? node.reducers.flatMap(([, { columns }]) => columns) : []),
  ],
  place,
  step: {
    name: 'combine',
    describe({ keys, target }, node, wording) {
      const reducers = node.reducers.map(([name, each]) => `${name} = ${describeReducer(each)}`);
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
