// Every step and reducer, with each of its options, and the rows that it gives.
import * as m from 'millrace';
import { typeOf } from './expect-type.js';

type Row = { id: number; tag: string | null };
type Wide = { key: string; n: number; gap: number | null; big: bigint; flag: boolean; point: Float64Array };
declare const data: m.Dataset<Row>;
declare const wide: m.Dataset<Wide>;
declare const other: m.Dataset<{ id: number; price: number }>;
declare const origin: m.Broadcast<number | null>;
declare function rowOf<R>(dataset: m.Dataset<R>): { [Name in keyof R]: R[Name] };
const keys = ['tag'] as const;
const order = ['-id', 'tag'] as const;

data.filter((row) => {
  typeOf(row).is<Row>();
  return true;
});
typeOf(rowOf(data.filter((row) => row.id > 0))).is<Row>();
typeOf(rowOf(data.filter((row): row is { id: 1; tag: string } => row.id === 1))).is<{ id: 1; tag: string }>();
typeOf(rowOf(data.dropNulls('id', 'tag'))).is<{ id: number; tag: string }>();
typeOf(rowOf(data.derive({ id: (row) => `${row.id}`, odd: (row) => row.id % 2 === 1 }))).is<{
  tag: string | null;
  id: string;
  odd: boolean;
}>();
typeOf(rowOf(data.map((row) => ({ at: new Date(row.id) })))).is<{ at: Date }>();
typeOf(rowOf(data.flatMap((row) => new Set([{ n: row.id }])))).is<{ n: number }>();
typeOf(rowOf(data.split('tag', ' '))).is<{ id: number; tag: string }>();
typeOf(rowOf(data.select('tag', 'id'))).is<Row>();
typeOf(rowOf(data.select('id'))).is<{ id: number }>();
typeOf(rowOf(data.rename({ tag: 'label' }))).is<{ id: number; label: string | null }>();
typeOf(rowOf(data.reduceByKey(keys, { n: m.sum('id') }))).is<{ tag: string | null; n: number }>();
typeOf(rowOf(data.reduceByKey([], { n: m.sum('id') }))).is<{ n: number | null }>();
typeOf(rowOf(data.reduceByWindow({ time: 'id', size: 'all' }, keys, { n: m.count() }))).is<{
  window_start: number;
  tag: string | null;
  n: number;
}>();
data.reduceByWindow({ time: 'id', size: '1d', slide: '6h', origin: 0 }, keys, {});
data.reduceByWindow({ time: 'id', size: 1000, slide: 500, origin }, keys, {});
typeOf(rowOf(wide.reduceByWindow({ time: 'gap', size: '1d' }, [], {}))).is<{ window_start: number }>();
typeOf(rowOf(data.distinct())).is<Row>();
typeOf(rowOf(data.distinct('id'))).is<{ id: number }>();
typeOf(rowOf(data.sortBy(...order))).is<Row>();
typeOf(rowOf(data.take(1))).is<Row>();
typeOf(rowOf(data.topPerKey(keys, { count: 1, orderBy: order }))).is<Row>();
typeOf(rowOf(data.topPerKey([], { count: 1, orderBy: order, rank: 'place' }))).is<{
  id: number;
  tag: string | null;
  place: number;
}>();
typeOf(rowOf(data.mapGroups(keys, (rows, key) => [{ rows, key }]))).is<{ rows: Row[]; key: { tag: string | null } }>();
typeOf(rowOf(data.mapGroups(keys, (rows) => rows.values(), { orderBy: order }))).is<Row>();
typeOf(rowOf(data.union(data, data))).is<Row>();
typeOf(rowOf(data.join(other, ['id'] as const))).is<{ id: number; tag: string | null; price: number }>();
typeOf(rowOf(data.join(other, ['id'], { how: 'inner' }))).is<{ id: number; tag: string | null; price: number }>();
typeOf(rowOf(data.join(other, ['id'], { how: 'left' }))).is<{ id: number; tag: string | null; price: number | null }>();

const all = data.broadcast();
typeOf(all.value).is<Row[]>();
typeOf(all.map((rows) => rows.length).using(origin, all)).is<m.Broadcast<number>>();
typeOf(rowOf(all.toRows((rows) => rows.values()))).is<Row>();
typeOf(rowOf(data.using(all, origin))).is<Row>();
typeOf(
  data.loop({
    by: 'tag',
    init: () => 0,
    step: (rows, state) => rows.map((row) => ({ n: row.id + state.value })),
    update(state, results, round) {
      typeOf(round).is<string | null>();
      typeOf(results).is<{ n: number }[]>();
      return state;
    },
    until: (state, previous) => state === previous,
  }),
).is<m.Broadcast<number>>();
typeOf(
  data.loop({ rounds: 3, init: () => '', step: (rows) => rows, update: (state, _, round) => state + round.toFixed() }),
).is<m.Broadcast<string>>();

const ownSum: m.Reducer<{ n: number }, number> = m.defineReducer({
  init: () => 0,
  add: (state, row: { n: number }) => state + row.n,
  merge: (state, later) => state + later,
});
const reduced = wide.reduceByKey(['key'], {
  rows: m.count(),
  values: m.count('point'),
  different: m.countDistinct('flag'),
  total: m.sum('gap'),
  bigTotal: m.sum('big'),
  mean: m.mean('n'),
  least: m.min('key'),
  most: m.max('big'),
  median: m.quantile('gap', 0.5),
  variance: m.variance('gap'),
  wholeVariance: m.variance('n', { population: true }),
  stddev: m.stddev('gap'),
  wholeStddev: m.stddev('n', { population: true }),
  correlation: m.correlation('n', 'gap'),
  collected: m.collect('gap'),
  distinct: m.distinct('flag'),
  top: m.topK('key', 2),
  vector: m.vectorSum('point'),
  ownSum,
  finished: m.defineReducer<Wide, number, string>({
    init: () => 0,
    add: (n) => n + 1,
    merge: (a, b) => a + b,
    finish: String,
  }),
});
typeOf(rowOf(reduced)).is<{
  key: string;
  rows: number;
  values: number;
  different: number;
  total: number | null;
  bigTotal: bigint;
  mean: number;
  least: string;
  most: bigint;
  median: number | null;
  variance: number | null;
  wholeVariance: number | null;
  stddev: number | null;
  wholeStddev: number | null;
  correlation: number | null;
  collected: number[];
  distinct: boolean[];
  top: string[];
  vector: number[];
  ownSum: number;
  finished: string;
}>();

export const generic = <R extends { id: number }>(rows: m.Dataset<R>): m.Dataset<R> => rows.filter((row) => row.id > 0);
