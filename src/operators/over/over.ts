// Window functions. Rows are sorted, and each task takes a piece of that order: some whole keys, or a part of a large
// one. Two stages in between, which have tasks only for such parts, tell each what it needs of the rest of its key.
import type { Schema, SchemaColumn } from '../../data/schema.js';
import { withColumn } from '../../data/schema.js';
import { checkOptions, type Expected, wrongArgument } from '../../support/arguments.js';
import { quoted } from '../../support/wording.js';
import { reducedColumn, reducedType, resultColumn } from '../aggregate/aggregate.js';
import { describeReducer, lowerReducers } from '../aggregate/reducer-inputs.js';
import type { DatasetHandle, NodeOf } from '../contract/graph.js';
import type { Facts, Operator, Place, Planner, Shape, ShapeContext, Wording } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import { definitionOf, type ReducerDefinition } from '../reducers/reducer.js';
import { checkEntries, checkNames, checkOrder, ORDER } from '../shared/arguments.js';
import { columnsRead, findColumn, readsOf, without } from '../shared/columns.js';
import { runsStep, type Sorting, sortColumns } from '../shared/sorted-runs.js';
import { addColumns } from './add-columns.js';
import { carryOver, NOTE, summarize, writeNotes } from './carry.js';
import { isWindowFunction, type Ranking, type Shift } from './functions.js';
import type { OverSource } from './piece.js';
import { overTasks } from './tasks.js';

type OverFunction = Ranking | Shift | ReducerDefinition;

declare module '../contract/graph.js' {
  interface Operations {
    over: Sorting & {
      functions: readonly (readonly [string, OverFunction])[];
      /** The rows that a reducer covers: so many up to each row, or Infinity for all of those, or all of the key. */
      frame: number | 'all';
    };
  }
}

const FRAME: Expected = {
  words: "a whole number from 1, or 'all',",
  test: (value) => value === 'all' || (Number.isSafeInteger(value) && (value as number) > 0),
};

export function over(
  rows: DatasetHandle,
  keys: string[],
  options: { orderBy?: string[]; rows?: number | 'all' },
  functions: object,
): DatasetHandle {
  const group = checkNames('over', keys);
  const { orderBy = [], rows: frame = Infinity } = checkOptions('over', options, { orderBy: ORDER, rows: FRAME });
  // Both are optional, so a misspelt one would silently give other results.
  const unknown = Object.keys(options).find((name) => name !== 'orderBy' && name !== 'rows');
  if (unknown !== undefined) throw wrongArgument('over', 'no options but "orderBy" and "rows"', unknown);
  const order = checkOrder('over', orderBy);
  const example = '{ previous: lag("price") }';
  if (isWindowFunction(functions)) throw wrongArgument('over', `an object of names, as in ${example}`, functions);
  const entries = checkEntries('over', example, functions);
  for (const [name, fn] of entries) {
    if (!isWindowFunction(fn) && !definitionOf(fn))
      throw wrongArgument('over', `a window function such as rank(), or a reducer, for ${quoted(name)}`, fn);
  }
  const declared = Object.fromEntries(entries.filter(([, fn]) => !isWindowFunction(fn)));
  const [lowered, reducers] = lowerReducers(rows, 'over', [], declared);
  const named = [...new Map([...entries, ...reducers])] as [string, OverFunction][];
  return lowered.chain('over', { op: 'over', group, order, cutsGroups: true, functions: named, frame });
}

function addedColumn(node: NodeOf<'over'>, name: string, fn: OverFunction, input: Schema): SchemaColumn {
  if (!isWindowFunction(fn)) return resultColumn(name, fn, reducedColumn(node, fn, input));
  return 'column' in fn ? { ...findColumn(node, input, fn.column), name, hidden: false } : { name, type: 'int' };
}

/** The columns that a function names, or that `lowerReducers` made for it. */
function columnsOf(fn: OverFunction): readonly string[] {
  return isWindowFunction(fn) ? ('column' in fn ? [fn.column] : []) : fn.columns;
}

function shape(node: NodeOf<'over'>, { input, inspect }: ShapeContext): Shape {
  for (const name of sortColumns(node)) findColumn(node, input, name);
  const [parent] = node.parents;
  const lowered = parent.op === 'reducerInputs' ? parent.reducers.flatMap(([, { columns }]) => columns) : [];
  const kept = input.filter(({ name }) => !lowered.includes(name));
  return {
    schema: node.functions.map(([name, fn]) => addedColumn(node, name, fn, input)).reduce(withColumn, kept),
    reads: node.functions.map(([, fn]) =>
      !isWindowFunction(fn) && fn.addRow
        ? readsOf(node, inspect(fn.addRow.source, 1), kept)
        : { columns: columnsOf(fn) },
    ),
  };
}

/** The columns to shuffle. Those that functions read come first, so that they can be unpacked alone. */
function shuffledColumns({ functions }: NodeOf<'over'>, { needed, reads }: Facts): { inputs: string[]; all: string[] } {
  const inputs = [...new Set([...columnsRead(reads), ...functions.flatMap(([, fn]) => columnsOf(fn))])];
  return { inputs, all: [...inputs, ...without(needed, ...inputs, ...functions.map(([name]) => name))] };
}

function place(node: NodeOf<'over'>, facts: Facts, planner: Planner<{ target: Target }, OverSource>): Place[] {
  const { inputs, all } = shuffledColumns(node, facts);
  const [exchange] = planner.addWriter(planner.placesOf(node.parents[0]), {}, 'sorted', all);
  const input = planner.factsOf(node.parents[0]).schema;
  const types = node.functions.map(([, fn]) =>
    isWindowFunction(fn) ? undefined : reducedType(fn, reducedColumn(node, fn, input)),
  );
  const source = { exchange, inputs, reads: facts.reads ?? [], types };
  const notesOf = (phase: OverSource, name: string): OverSource['table'] =>
    planner.addWriter(planner.startStage(phase, name), {}, 'plain', [NOTE])[0];
  const summaries = notesOf({ ...source, phase: 'summarize' }, 'over: summarize');
  const carries = notesOf({ ...source, phase: 'carry', table: summaries }, 'over: carry');
  return planner.startStage({ ...source, phase: 'add', table: carries });
}

function describeFunction(fn: OverFunction): string {
  if (!isWindowFunction(fn)) return describeReducer(fn);
  return `${fn.window}(${'column' in fn ? `${fn.column}, ${fn.rows}` : ''})`;
}

function describeSource({ phase, exchange, table }: OverSource, node: NodeOf<'over'>, wording: Wording): string {
  const runs = `the sorted rows from ${wording.writersOf(exchange)}`;
  if (!table) return `if a key is too large for one task, summarize each part of it in ${runs}`;
  if (phase === 'carry') return `merge the summaries from ${wording.writersOf(table)} into what each part starts from`;
  const { functions, frame } = node;
  const covered = frame === 'all' ? 'all rows' : frame === Infinity ? 'the rows so far' : `the last ${frame} rows`;
  const added = functions.map(
    ([name, fn]) => `${name} = ${describeFunction(fn)}${isWindowFunction(fn) ? '' : ` of ${covered}`}`,
  );
  return `merge ${runs}, and add ${added.join(', ') || 'nothing'}`;
}

export const overOperator: Operator<'over', { target: Target }, OverSource> = {
  order: 'given',
  shape,
  needs: (node, facts) => [...shuffledColumns(node, facts).all, ...sortColumns(node)],
  place,
  step: {
    describe: (step, node, wording) =>
      step.target.exchange.layout === 'sorted'
        ? runsStep.describe(step, node, wording)
        : `send ${wording.destinationOf(step.target.exchange)}`,
    start: (step, node, next, context) =>
      step.target.exchange.layout === 'sorted'
        ? runsStep.start(step, node, next, context)
        : writeNotes(step.target, context),
  },
  source: {
    describe: describeSource,
    tasks: overTasks,
    run: (source, node, next, context) =>
      ({ summarize, carry: carryOver, add: addColumns })[source.phase](source, node, next, context),
  },
};
