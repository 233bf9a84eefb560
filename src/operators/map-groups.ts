import { type Reads, RowFailure } from '../data/batch/row-loop.js';
import type { Row } from '../data/codec/rows.js';
import { fieldOf } from '../data/codec/rows.js';
import { spanCount } from '../data/kernel/heap.js';
import { isOpen, namesOf, type Schema } from '../data/schema.js';
import { RecordOrderer } from '../data/shuffle/record-list.js';
import { checkOptions } from '../support/arguments.js';
import { setField } from '../support/values.js';
import type { FunctionSummary } from './contract/function-summary.js';
import type { DatasetHandle, NodeOf } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import type { Target } from './contract/plan.js';
import type { Processor, TaskContext } from './contract/task-context.js';
import type { FromExchange } from './exchange/read-records.js';
import { forEachBatch } from './exchange/read-records.js';
import { checkFunction, checkNames, checkOrder, ORDER } from './shared/arguments.js';
import { columnsRead, findColumn, returnedShape } from './shared/columns.js';
import { RowEmitter } from './shared/returned-rows.js';
import type { Sorting } from './shared/sorted-runs.js';
import { checkGroupsFit, mergeRuns, rangeTasks, runsStep, sortColumns } from './shared/sorted-runs.js';

declare module './contract/graph.js' {
  interface Operations {
    mapGroups: Sorting & { fn: GroupFunction };
  }
}

type GroupFunction = (rows: Row[], key: Row) => unknown;

interface GroupsSource extends FromExchange {
  /** The needed columns of the returned rows. */
  readonly gives: string[];
  readonly reads: Reads;
}

export function mapGroups(
  rows: DatasetHandle,
  keys: string[],
  fn: GroupFunction,
  options: { orderBy?: string[] } = {},
): DatasetHandle {
  checkOptions('mapGroups', options, { orderBy: ORDER });
  return rows.chain('mapGroups', {
    op: 'mapGroups',
    group: checkNames('mapGroups', keys),
    order: checkOrder('mapGroups', options.orderBy ?? []),
    fn: checkFunction('mapGroups', fn),
  });
}

function keyOf(row: Row, keys: readonly string[]): Row {
  const key: Row = {};
  for (const name of keys) setField(key, name, row[name] === 0 ? 0 : fieldOf(row, name));
  return key;
}

function run(
  { exchange, gives, reads }: GroupsSource,
  node: NodeOf<'mapGroups'>,
  next: Processor,
  context: TaskContext,
): number {
  const { columns } = exchange;
  const { group: keys, fn } = node;
  checkGroupsFit(exchange, keys, context.task);
  const orderer = new RecordOrderer();
  const records = mergeRuns(orderer, context);
  const starts = orderer.groupStarts(records);
  const loop = context.rowLoop(node, 'rows', reads, 'a.push(row);');
  const emitter = new RowEmitter(node, gives, next, context);
  let group = 0;
  let parts: Row[][] = [];
  forEachBatch(records, columns, (batch, _, first) => {
    const unpacked: Row[] = [];
    loop(batch, unpacked);
    for (let from = 0; from < batch.length; ) {
      const end = starts[group + 1] - first;
      parts.push(unpacked.slice(from, end));
      if (end > batch.length) return;
      const rows = parts.length === 1 ? parts[0] : ([] as Row[]).concat(...parts);
      from = end;
      try {
        emitter.addAll(fn(rows, keyOf(rows[0], keys)) as Row[], 0);
      } catch (error) {
        throw error instanceof RowFailure ? error : new RowFailure(error, batch, end - 1);
      }
      parts = [];
      group++;
    }
  });
  emitter.flush();
  return spanCount(records);
}

/** A name that is no column needs whole rows, which note that it was read. */
function readsOfGroups(node: NodeOf<'mapGroups'>, source: FunctionSummary, input: Schema): Reads {
  const [all, read] = [namesOf(input), source.columnsReadOfList()];
  if (isOpen(input) || !read?.every((name) => all.includes(name))) return { columns: all, watched: true };
  return { columns: all.filter((name) => read.includes(name) || node.group.includes(name)) };
}

export const mapGroupsOperator: Operator<'mapGroups', { target: Target }, GroupsSource> = {
  order: 'given',
  shape(node, { input, inspect }) {
    for (const name of sortColumns(node)) findColumn(node, input, name);
    const source = inspect(node.fn);
    const key = node.group.map((name) => findColumn(node, input, name));
    return { ...returnedShape(node, source, [input, key], true), reads: [readsOfGroups(node, source, input)] };
  },
  needs: (node, { reads }) => [...columnsRead(reads), ...sortColumns(node)],
  place(node, { needed, reads = [] }, planner) {
    const [exchange] = planner.addWriter(planner.placesOf(node.parents[0]), {}, 'sorted', columnsRead(reads));
    return planner.startStage({ exchange, gives: needed, reads: reads[0] });
  },
  step: runsStep,
  source: {
    describe: ({ exchange }, _, wording) => `merge the sorted rows from ${wording.writersOf(exchange)}, and mapGroups`,
    tasks: (_source, _node, input) => rangeTasks(input, true),
    run,
  },
};
