import { ColumnPicker } from '../../data/batch/batch.js';
import { spanCount } from '../../data/kernel/heap.js';
import { keep } from '../../data/kernel/kept.js';
import type { Schema } from '../../data/schema.js';
import { columnIn, namesOf } from '../../data/schema.js';
import { sizeOf } from '../../data/shuffle/block.js';
import { bucketRanges, bucketSlices } from '../../data/shuffle/divide.js';
import { loadRecords } from '../../data/shuffle/record-list.js';
import { among, checkOptions } from '../../support/arguments.js';
import { listed, quoted } from '../../support/wording.js';
import type { DatasetHandle, NodeOf } from '../contract/graph.js';
import type { Facts, Operator, Place, Planner, Shape, ShapeContext, StageInput } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import type { TaskInput } from '../contract/task.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { pipelined } from '../contract/task-context.js';
import { clashOfKinds } from '../exchange/kinds.js';
import type { FromExchange } from '../exchange/read-records.js';
import { forEachBatch, plainTasks } from '../exchange/read-records.js';
import { writeHashed } from '../exchange/write-records.js';
import { checkDataset, checkNames } from '../shared/arguments.js';
import { columnList, findColumn, KINDS, mistake, requireClosed, without } from '../shared/columns.js';
import { joinSideTooLarge } from '../shared/oversize.js';
import { indexRecords } from './record-index.js';
import type { JoinSides } from './table.js';
import { JoinTable } from './table.js';

declare module '../contract/graph.js' {
  interface Operations {
    join: { keys: readonly string[]; how: 'inner' | 'left' };
  }
}

type ProbeStep = JoinSides & { readonly target: Target };
type BucketSource = JoinSides & FromExchange;

/** A table takes about this many times the bytes of its records. */
const TABLE_GROWTH = 3;

export function join(
  rows: DatasetHandle,
  other: DatasetHandle,
  keys: string[],
  options: { how?: 'inner' | 'left' } = {},
): DatasetHandle {
  const { how = 'inner' } = checkOptions('join', options, { how: among(['inner', 'left']) });
  return rows.chain('join', { op: 'join', keys: checkNames('join', keys), how }, [checkDataset('join', other)]);
}

function shape(node: NodeOf<'join'>, { inputs: [left, right] }: ShapeContext): Shape {
  requireClosed(node, left);
  requireClosed(node, right);
  for (const key of node.keys) {
    const [a, b] = [left, right].map((schema) => findColumn(node, schema, key).type);
    if (a && b && KINDS[a] !== KINDS[b])
      throw mistake(node, `cannot match ${quoted(key)}: it is ${a}() on one side and ${b}() on the other.`);
  }
  const added = right.filter(({ name }) => !node.keys.includes(name));
  const shared = namesOf(added).filter((name) => namesOf(left).includes(name));
  if (shared.length > 0)
    throw mistake(node, `finds ${listed(shared)} on both sides. Use rename() or select() on one of them.`);
  return { schema: [...left, ...added] };
}

function neededOf(side: Schema, { needed }: Facts): string[] {
  return namesOf(side).filter((name) => needed.includes(name));
}

function place(node: NodeOf<'join'>, facts: Facts, planner: Planner<ProbeStep, BucketSource>): Place[] {
  const [left, right] = node.parents;
  const swap = node.how === 'inner' && planner.factsOf(left).inputBytes < planner.factsOf(right).inputBytes;
  const [probeSide, tableSide] = swap ? [right, left] : [left, right];
  const [tableInput, probeInput] = [tableSide, probeSide].map((side) => planner.factsOf(side).schema);
  const doubtful = node.keys.filter((key) => !(columnIn(tableInput, key)?.type && columnIn(probeInput, key)?.type));
  // Equal keys can differ, as a date and its number or 0 and -0 do. The result has the left side's.
  const mayDiffer = (key: string): boolean =>
    doubtful.includes(key) || [tableInput, probeInput].some((input) => columnIn(input, key)?.type === 'float');
  const fromTable = swap ? node.keys.filter(mayDiffer) : [];
  const tableColumns = without(neededOf(tableInput, facts), ...without(node.keys, ...fromTable));
  const tablePlaces = planner.observeKinds(planner.placesOf(tableSide), Number(!swap), doubtful);
  const table = planner.hash(tablePlaces, tableColumns, [...node.keys], true);
  const sides = { table, keeps: without(neededOf(probeInput, facts), ...fromTable) };
  const probePlaces = planner.observeKinds(planner.readyPlacesOf(probeSide, table), Number(swap), doubtful);
  const [exchange, probed] = planner.addWriter(probePlaces, sides, 'hashed', sides.keeps);
  return [...probed, ...planner.startStage({ ...sides, exchange })];
}

/** Probes here if the other side has turned out small. Otherwise it shuffles its rows to the join's own stage. */
function probe(step: ProbeStep, { keys, how }: NodeOf<'join'>, next: Processor, context: TaskContext): Processor {
  const shared = context.task.tables.find(({ exchange }) => exchange === step.table.id);
  if (!shared) return writeHashed(step.target, keys, context);
  const index = keep(shared.key, () =>
    indexRecords(loadRecords([{ location: { data: shared.bytes }, start: 0, end: shared.bytes.length }])),
  );
  const table = new JoinTable(step, how === 'left', index, next);
  const picker = new ColumnPicker(keys);
  return pipelined(next, (batch) => table.probe(batch, picker.pick(batch)));
}

function* bucketTasks({ blocks, tableBlocks, taskBytes }: StageInput): Generator<TaskInput> {
  for (const range of blocks.length > 0 ? bucketRanges([...blocks, ...tableBlocks], taskBytes) : []) {
    // Rows that look up a common key can be spread over tasks, since each gets the whole of the other side.
    for (const input of plainTasks(bucketSlices(blocks, range), taskBytes * 2))
      yield { ...input, tableSlices: bucketSlices(tableBlocks, range) };
  }
}

/** The join's own stage, for when neither side was small: each task has the same buckets of both. */
function joinBuckets(
  source: BucketSource,
  { keys, how }: NodeOf<'join'>,
  next: Processor,
  context: TaskContext,
): number {
  const { slices = [], tableSlices = [], setup } = context.task;
  if (sizeOf(tableSlices) * TABLE_GROWTH > setup.maxTaskBytes)
    throw joinSideTooLarge(tableSlices, keys, setup.maxTaskBytes);
  const [records, partners] = context.shuffling(() => [loadRecords(slices), loadRecords(tableSlices)]);
  const table = new JoinTable(source, how === 'left', indexRecords(partners), next);
  forEachBatch(records, source.exchange.columns, (batch, packedKeys) => table.probePacked(batch, packedKeys));
  return spanCount(records);
}

export const joinOperator: Operator<'join', ProbeStep, BucketSource> = {
  order: 'none',
  shape,
  needs: ({ keys }, facts, side) => [...neededOf(side, facts), ...keys],
  place,
  review(node, _, observations) {
    for (const key of node.keys) {
      const clash = clashOfKinds(node, key, observations);
      if (clash) throw mistake(node, `cannot match ${quoted(key)}: ${clash}. Use cast() on one side.`);
    }
    return [];
  },
  step: {
    name: 'probe',
    describe: ({ table, target }, { how, keys }, wording) =>
      `${how} join on ${columnList(keys)} with the table from ${wording.writersOf(table)}; if that is large, shuffle ${wording.destinationOf(target.exchange)}`,
    start: probe,
  },
  source: {
    describe: ({ exchange }, _, wording) =>
      `join the rows from ${wording.writersOf(exchange)} bucket by bucket, if the table is large`,
    tasks: (_source, _node, input) => bucketTasks(input),
    run: joinBuckets,
  },
};
