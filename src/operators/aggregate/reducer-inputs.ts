// Gives hidden columns to reducers that have functions or conditions, so that accumulators only ever see columns.
import { type Batch, ColumnPicker } from '../../data/batch/batch.js';
import type { Reads } from '../../data/batch/row-loop.js';
import { TextVector, type Vector } from '../../data/batch/vector.js';
import { VectorBuilder } from '../../data/batch/vector-builder.js';
import { Scratch } from '../../data/kernel/heap.js';
import { quoted } from '../../support/wording.js';
import type { DatasetHandle, NodeOf } from '../contract/graph.js';
import type { Operator, Shape, ShapeContext } from '../contract/operator.js';
import { type Processor, pipelined, type RunningLoop, type TaskContext } from '../contract/task-context.js';
import { derivedColumn } from '../derive.js';
import type { ReducerDefinition, Source } from '../reducers/reducer.js';
import { checkReducers } from '../shared/arguments.js';
import { columnList, columnsRead, findColumn, isVisible, readsOf, without } from '../shared/columns.js';

type NamedReducer = [name: string, reducer: ReducerDefinition];

declare module '../contract/graph.js' {
  interface Operations {
    reducerInputs: { reducers: readonly NamedReducer[] };
  }
}

/** What each function of `functionsOf` reads. */
type InputsStep = { readonly reads: Reads[] };

/** Checks a step's reducers, and gives the rows that it is to reduce. They may have gained hidden columns. */
export function lowerReducers(
  rows: DatasetHandle,
  method: string,
  keys: readonly string[],
  declared: unknown,
): [DatasetHandle, NamedReducer[]] {
  const computed: NamedReducer[] = [];
  const reducers = checkReducers(method, keys, declared).map(([name, reducer]): NamedReducer => {
    const { sources, conditions } = reducer;
    if (conditions.length === 0 && sources.every((source) => typeof source === 'string'))
      return [name, { ...reducer, columns: sources }];
    const columns = Array.from({ length: sources.length || 1 }, (_, index) => `\0input ${index} of ${name}`);
    computed.push([name, { ...reducer, columns }]);
    return computed[computed.length - 1];
  });
  return [computed.length > 0 ? rows.chain(method, { op: 'reducerInputs', reducers: computed }) : rows, reducers];
}

function functionsOf({ reducers }: NodeOf<'reducerInputs'>): Source[] {
  return reducers
    .flatMap(([, { conditions, sources }]) => [...conditions, ...sources])
    .filter((each) => typeof each === 'function');
}

function shape(node: NodeOf<'reducerInputs'>, { input, inspect }: ShapeContext): Shape {
  const summaries = new Map(functionsOf(node).map((fn) => [fn, inspect(fn, 0)]));
  const added = node.reducers.flatMap(([, { columns, sources }]) =>
    columns.map((name, index) => {
      const source = sources[index];
      const summary = summaries.get(source);
      const column =
        typeof source === 'string' ? findColumn(node, input, source) : summary && derivedColumn(name, summary, input);
      return { ...column, name, hidden: true };
    }),
  );
  return {
    schema: [...input, ...added],
    reads: [...summaries.values()].map((summary) => readsOf(node, summary, input)),
  };
}

/** A copy with nulls in the rows that are not `counted`. */
function masked(vector: Vector, counted: Float64Array, scratch: Scratch): Vector {
  if (Array.isArray(vector)) return vector.map((value, row) => (counted[row] === 1 ? value : null));
  const { length } = counted;
  if (vector instanceof Float64Array) {
    const numbers = scratch.f64(length);
    for (let row = 0; row < length; row++) numbers[row] = vector[row] * counted[row];
    return numbers;
  }
  const spans = scratch.spans(length);
  for (let at = 0; at < length * 2; at++) spans[at] = counted[at >> 1] === 1 ? vector.spans[at] : 0;
  return new TextVector(spans, vector.cache);
}

function start(step: InputsStep, node: NodeOf<'reducerInputs'>, next: Processor, context: TaskContext): Processor {
  const functions = [...new Set(functionsOf(node))];
  const loopOf = (fn: Source, use: string, body: string): RunningLoop =>
    context.rowLoop(node, `${use} ${functions.indexOf(fn)}`, step.reads[functions.indexOf(fn)], body, fn);

  function valuesFrom(source: Source | undefined): (batch: Batch, counted: Float64Array) => Vector {
    if (source === undefined) return (_, counted) => counted;
    if (typeof source === 'string') {
      const [picker, scratch] = [new ColumnPicker([source]), new Scratch()];
      return (batch, counted) => masked(picker.pick(batch)[0], counted, scratch);
    }
    const [loop, builder] = [loopOf(source, 'value', 'a.set(i, b[i] === 1 ? fn(row) : null);'), new VectorBuilder()];
    return (batch, counted) => {
      loop(batch, builder.start(batch.length), counted);
      return builder.finish();
    };
  }

  const reducers = node.reducers.map(([name, reducer]) => ({
    name,
    reducer,
    scratch: new Scratch(),
    conditions: reducer.conditions.map((fn) => loopOf(fn, 'where', 'if (a[i] === 1 && !fn(row)) a[i] = NaN;')),
    inputs: reducer.columns.map((_, index) => valuesFrom(reducer.sources[index])),
  }));
  return pipelined(next, (batch) => {
    const columns = new Map(batch.columns);
    for (const { name, reducer, scratch, conditions, inputs } of reducers) {
      // 1 for a row that counts, and otherwise null.
      const counted = scratch.f64(batch.length).fill(1);
      for (const condition of conditions) condition(batch, counted);
      const vectors = inputs.map((input) => input(batch, counted));
      for (const [index, vector] of vectors.entries()) columns.set(reducer.columns[index], vector);
      if (countsFalse(reducer, vectors[0])) context.observations.add(node, 'counts false', [name]);
    }
    next.push({ ...batch, columns });
  });
}

/** Whoever writes `count((row) => row.age > 18)` almost surely means `where`. */
function countsFalse({ name, sources }: ReducerDefinition, values: Vector): boolean {
  return name === 'count' && typeof sources[0] === 'function' && Array.isArray(values) && values.includes(false);
}

export const reducerInputsOperator: Operator<'reducerInputs', InputsStep> = {
  order: 'kept',
  shape,
  needs: ({ reducers }, { needed, reads }) => [
    ...without(needed, ...reducers.flatMap(([, { columns }]) => columns)),
    ...reducers.flatMap(([, { sources }]) => sources.filter((source) => typeof source === 'string')),
    ...columnsRead(reads),
  ],
  place: (node, { reads = [] }, planner) => planner.addStep(planner.readyPlacesOf(node.parents[0]), { reads }),
  review: (node, _, observations) =>
    [...(observations.of(node, 'counts false') ?? [])]
      .sort()
      .map(
        (name) =>
          `counts false as a value in ${quoted(name)}. To count the rows for which a function is true, use count().where(fn).`,
      ),
  step: {
    name: 'derive',
    describe({ reads }, { reducers }) {
      const read = [...new Set(columnsRead(reads))].filter(isVisible);
      return `call the functions of ${columnList(reducers.map(([name]) => name))}${read.length > 0 ? `, reading ${columnList(read)}` : ''}`;
    },
    start,
  },
};

/** How `explain` words a reducer. */
export function describeReducer({ name, sources, conditions }: ReducerDefinition): string {
  const given = sources.map((source) => (typeof source === 'string' ? source : 'fn'));
  return `${name}(${columnList(given)})${'.where(fn)'.repeat(conditions.length)}`;
}
