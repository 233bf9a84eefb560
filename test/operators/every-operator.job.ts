// An output for each operator, for on-workers.test.ts.
import { isMainThread } from 'node:worker_threads';
import * as m from 'millrace';

const seen = m.counter('rows seen');
const idsInOrder = m.defineReducer({
  init: () => '',
  add: (ids, row) => `${ids}${row.id};`,
  merge: (ids, later) => ids + later,
});

export default m.defineJob({
  name: 'every-operator',
  inputs: {
    rows: { columns: { id: m.int(), key: m.int().nullable(), tag: m.text().nullable(), value: m.float().nullable() } },
    names: { columns: { key: m.int(), name: m.text() } },
  },
  stages: ({ rows, names }) => {
    const lookup = names.broadcast().map((all) => new Map(all.map((row) => [row.key, row.name])));
    const summed = { init: () => [], update: (state, [{ n }], round) => [...state, { round, n }] };
    const step = (round, state) =>
      round.map((row) => ({ n: row.id * (state.value.length + 1) })).reduceByKey([], { n: m.sum('n') });
    return {
      threads: rows
        .map(() => {
          seen.add();
          return { isMainThread };
        })
        .distinct(),
      filter: rows.filter((row) => row.id % 3 === 0),
      dropNulls: rows.dropNulls('key', 'tag'),
      derive: rows.derive({ id: (row) => row.id + 1, label: (row) => `${row.tag}${row.id}` }),
      map: rows.map((row) => ({ pair: [row.id, row.tag] })),
      flatMap: rows.flatMap((row) => Array.from({ length: row.id % 3 }, (_, copy) => ({ id: row.id, copy }))),
      split: rows.split('tag', ','),
      cast: rows.select('id').cast({ id: m.text() }),
      sample: rows.sample(1),
      select: rows.select('value', 'id'),
      rename: rows.rename({ tag: 'label' }),
      reduceByKey: rows.reduceByKey(['key', 'tag'], { n: m.count(), total: m.sum('value') }),
      reducers: rows
        .derive({ point: (row) => [row.id, 1], twice: (row) => row.id * 2 })
        .reduceByKey(['key'], {
          count: m.count('value'),
          mean: m.mean('value'),
          min: m.min('value'),
          max: m.max('value'),
          variance: m.variance('value'),
          stddev: m.stddev('value'),
          correlation: m.correlation('id', 'twice'),
          quantile: m.quantile('value', 0.5),
          topK: m.topK('value', 3),
          distinct: m.distinct('value'),
          countDistinct: m.countDistinct('tag'),
          collect: m.collect('tag'),
          vectorSum: m.vectorSum('point'),
          idsInOrder,
        })
        .sortBy('key'),
      reduceByWindow: rows
        .reduceByWindow({ time: 'id', size: 200, slide: 100 }, ['key'], { n: m.count() })
        .map((row) => ({ start: row.window_start, key: row.key, n: row.n })),
      distinct: rows.distinct('key', 'tag'),
      sortBy: rows.sortBy('-value', 'tag'),
      take: rows.take(300),
      sortedTake: rows.sortBy('value').take(20),
      topPerKey: rows.topPerKey(['key'], { count: 2, orderBy: ['-value'], rank: 'rank' }),
      over: rows.over([], { orderBy: ['value'] }, { next: m.lead('tag'), ids: m.sum('id') }),
      mapGroups: rows.mapGroups(['tag'], (group, { tag }) => [{ tag, ids: group.map((row) => row.id) }], {
        orderBy: ['value'],
      }),
      union: rows.select('key').union(names.select('key')),
      innerJoin: rows.join(names, ['key']),
      leftJoin: rows.join(names, ['key'], { how: 'left' }),
      broadcast: rows.using(lookup).map((row) => ({ name: lookup.value.get(row.key) ?? 'none' })),
      loopRounds: rows.loop({ rounds: 5, ...summed, step, until: (state) => state.length === 3 }).toRows((all) => all),
      loopBy: rows
        .dropNulls('key')
        .loop({ by: 'key', ...summed, step })
        .toRows((all) => all),
    };
  },
});
