import { ColumnPicker } from '../../data/batch/batch.js';
import { typeText } from '../../data/column-types.js';
import { spanCount } from '../../data/kernel/heap.js';
import { keep } from '../../data/kernel/kept.js';
import { columnIn, namesOf } from '../../data/schema.js';
import { sizeOf } from '../../data/shuffle/block.js';
import { bucketRanges, bucketSlices } from '../../data/shuffle/divide.js';
import { loadRecords } from '../../data/shuffle/record-list.js';
import { listed, quoted } from '../../support/wording.js';
import type { NodeOf } from '../contract/graph.js';
import type { Facts, Operator, Place, Planner, Shape, ShapeContext, StageInput } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import type { TaskInput } from '../contract/task.js';
import type { Processor, TaskContext } from '../contract/task-context.js';
import { pipelined } from '../contract/task-context.js';
import { clashOfKinds } from '../exchange/kinds.js';
import type { FromExchange } from '../exchange/read-records.js';
import { forEachBatch, plainTasks } from '../exchange/read-records.js';
import { writeHashed } from '../exchange/write-records.js';
import { columnList, findColumn, KINDS, mistake, requireClosed } from '../shared/columns.js';
import { joinSideTooLarge } from '../shared/oversize.js';
import { isInvariant, tableCost } from './invariant-side.js';
import { indexRecords } from './record-index.js';
import type { JoinKind, JoinSides } from './table.js';
import { JoinTable } from './table.js';

/** The key columns of the left side, and their partners on the right. */
export interface JoinKeys {
  readonly keys: readonly string[];
  readonly otherKeys: readonly string[];
}

declare module '../contract/graph.js' {
  interface Operations {
    join: JoinKeys & { how: JoinKind };
  }
}

type ProbeStep = JoinSides & { readonly target: Target };
/** `isOnlyWay` says that no step probes a small table in its place. */
type BucketSource = JoinSides & FromExchange & { readonly isOnlyWay?: boolean };

/** A table takes about this many times the bytes of its records. */
const TABLE_GROWTH = 3;

/** What the right side calls a column of the result. */
export function nameOnRight({ keys, otherKeys }: JoinKeys, name: string): string {
  return otherKeys[keys.indexOf(name)] ?? name;
}

function pairsOf({ keys, otherKeys }: JoinKeys): [string, string][] {
  return keys.map((key, index) => [key, otherKeys[index]]);
}

function cannotMatch(node: NodeOf<'join'>, [key, otherKey]: [string, string], why: string): Error {
  return mistake(node, `cannot match ${quoted(key)}${key === otherKey ? '' : ` with ${quoted(otherKey)}`}: ${why}.`);
}

function shape(node: NodeOf<'join'>, { inputs: [left, right] }: ShapeContext): Shape {
  requireClosed(node, left);
  requireClosed(node, right);
  for (const pair of pairsOf(node)) {
    const [a, b] = [left, right].map((schema, side) => findColumn(node, schema, pair[side]).type);
    if (a && b && KINDS[a] !== KINDS[b])
      throw cannotMatch(node, pair, `it is ${typeText(a)} on one side and ${typeText(b)} on the other`);
  }
  const added = right.filter(({ name }) => !node.otherKeys.includes(name));
  const shared = namesOf(added).filter((name) => namesOf(left).includes(name));
  if (shared.length > 0)
    throw mistake(node, `finds ${listed(shared)} on both sides. Use rename() or select() on one of them.`);
  const fromRight = (name: string): boolean => node.how === 'right' && node.keys.includes(name);
  const own = left.map((column) =>
    fromRight(column.name) ? { ...findColumn(node, right, nameOnRight(node, column.name)), name: column.name } : column,
  );
  return { schema: [...own, ...added] };
}

function place(node: NodeOf<'join'>, { needed, loop }: Facts, planner: Planner<ProbeStep, BucketSource>): Place[] {
  const { how, parents } = node;
  const [left, right] = parents.map((parent) => planner.factsOf(parent));
  const swap = how === 'right' || (how === 'inner' && tableCost(left, loop) < tableCost(right, loop));
  const [probeSide, tableSide] = swap ? [1, 0] : [0, 1];
  const keys = [node.keys, node.otherKeys];
  const typesOf = ([key, otherKey]: [string, string]): unknown[] => [
    columnIn(left.schema, key)?.type,
    columnIn(right.schema, otherKey)?.type,
  ];
  const doubtful = pairsOf(node).filter((pair) => typesOf(pair).includes(undefined));
  const observed = (side: number, places: Place[]): Place[] =>
    planner.observeKinds(places, side, [...new Set(doubtful.map((pair) => pair[side]))]);
  // Equal keys can differ, as a date and its number or 0 and -0 do. An inner join has the left side's.
  const mayDiffer = (key: string): boolean =>
    typesOf([key, nameOnRight(node, key)]).some((type) => !type || type === 'float');
  const isFromTable = (name: string): boolean =>
    node.keys.includes(name)
      ? swap && how === 'inner' && mayDiffer(name)
      : swap === (columnIn(left.schema, name) !== undefined);
  const tablePlaces = observed(tableSide, planner.placesOf(parents[tableSide]));
  const table = planner.hash(tablePlaces, needed.filter(isFromTable), [...keys[tableSide]], true);
  const gives = needed.filter((name) => !isFromTable(name));
  const keeps = swap ? gives.map((name) => nameOnRight(node, name)) : gives;
  const sides = { table, keys: keys[probeSide], keeps, gives };
  if (isInvariant(swap ? right : left, loop)) {
    // It is shuffled once, and each round brings its table to those buckets.
    const places = observed(probeSide, planner.placesOf(parents[probeSide]));
    const exchange = planner.hash(places, keeps, [...sides.keys], false);
    return planner.startStage({ ...sides, exchange, isOnlyWay: true });
  }
  const probePlaces = observed(probeSide, planner.readyPlacesOf(parents[probeSide], table));
  const [exchange, probed] = planner.addWriter(probePlaces, sides, 'hashed', keeps);
  return [...probed, ...planner.startStage({ ...sides, exchange })];
}

/** Probes here if the other side has turned out small. Otherwise it shuffles its rows to the join's own stage. */
function probe(step: ProbeStep, { how }: NodeOf<'join'>, next: Processor, context: TaskContext): Processor {
  const { keys } = step;
  const shared = context.task.tables.find(({ exchange }) => exchange === step.table.id);
  if (!shared) return writeHashed(step.target, keys, context);
  const index = keep(shared.key, () =>
    indexRecords(loadRecords([{ location: { data: shared.bytes }, start: 0, end: shared.bytes.length }])),
  );
  const table = new JoinTable(step, how, index, next);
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
  const table = new JoinTable(source, how, indexRecords(partners), next);
  forEachBatch(records, source.exchange.columns, (batch, packedKeys) => table.probePacked(batch, packedKeys));
  return spanCount(records);
}

function describeJoin(node: NodeOf<'join'>): string {
  return `${node.how} join on ${columnList(pairsOf(node).map((pair) => [...new Set(pair)].join(' = ')))}`;
}

export const joinOperator: Operator<'join', ProbeStep, BucketSource> = {
  order: 'none',
  shape,
  needs: ({ keys, otherKeys }, { needed }, side) =>
    [...needed, ...keys, ...otherKeys].filter((name) => columnIn(side, name)),
  place,
  review(node, _, observations) {
    for (const pair of pairsOf(node)) {
      const clash = clashOfKinds(node, pair, observations);
      if (clash) throw cannotMatch(node, pair, `${clash}. Use cast() on one side`);
    }
    return [];
  },
  step: {
    name: 'probe',
    describe: ({ table, target }, node, wording) =>
      `${describeJoin(node)} with the table from ${wording.writersOf(table)}; if that is large, shuffle ${wording.destinationOf(target.exchange)}`,
    start: probe,
  },
  source: {
    describe: ({ exchange, table, isOnlyWay }, node, wording) =>
      isOnlyWay
        ? `${describeJoin(node)} of the rows from ${wording.writersOf(exchange)} with the table from ${wording.writersOf(table)}, bucket by bucket`
        : `join the rows from ${wording.writersOf(exchange)} bucket by bucket, if the table is large`,
    tasks: (_source, _node, input) => bucketTasks(input),
    run: joinBuckets,
  },
};
