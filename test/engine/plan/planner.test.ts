import { expect, test } from 'vitest';
import { count, max, mean, sum } from '../../../src/index.js';
import { bag, COLUMNS, csvOf, groupsOf, joined, makeRows, present, runOn, sorted, total } from '../../support/run.js';
import { file } from '../../support/scratch.js';

const NAMES = Object.keys(COLUMNS);
const rows = makeRows(40);
const hidden = ((row) => ({ ...row, id: row.id + 1 })).bind(null);
const sizeOf = (data) => data.reduceByKey([], { rows: count() });
const sumsOf = (data) => data.reduceByKey(['key'], { sum: sum('id') });
const plainSums = (list) =>
  groupsOf(list, 'key').map((group) => ({ key: group[0].key, sum: total(present(group, 'id')) }));
const fold = (row) => ({ id: (row.id + (row.sum ?? 5)) % 101, key: row.key, tag: row.tag, value: row.value });
const alike = (step) => [step, step];

/** Steps that keep the four columns, each for datasets and for arrays. */
const STEPS = {
  filter: alike((a) => a.filter((row) => row.id % 3 > 0)),
  map: alike((a) => a.map((row) => ({ value: row.value, tag: row.tag, key: row.id % 5, id: row.id }))),
  flatMap: alike((a) => a.flatMap((row) => (row.key === 1 ? [] : [{ ...row, tag: `${row.key}` }]))),
  hidden: [(a) => a.map(hidden).select(...NAMES), (a) => a.map(hidden)],
  derive: [(a) => a.derive({ value: (row) => row.key }), (a) => a.map((row) => ({ ...row, value: row.key }))],
  rename: [
    (a) => a.rename({ key: 'value', value: 'key' }),
    (a) => a.map((row) => ({ ...row, key: row.value, value: row.key })),
  ],
  union: [(a, b) => a.union(b), (a, b) => [...a, ...b]],
  distinct: [(a) => a.distinct(), (a) => groupsOf(a, ...NAMES).map(([row]) => row)],
  top: [(a) => a.sortBy(...NAMES).take(25), (a) => sorted(a, ...NAMES).slice(0, 25)],
  reduce: [
    (a) => a.reduceByKey(['key', 'tag'], { id: max('id'), value: sum('value') }),
    (a) =>
      groupsOf(a, 'key', 'tag').map((group) => ({
        ...group[0],
        id: Math.max(...present(group, 'id')),
        value: total(present(group, 'value')),
      })),
  ],
  join: [(a, b) => a.join(sumsOf(b), ['key']).map(fold), (a, b) => joined(a, plainSums(b), ['key']).map(fold)],
  joinTo: [(a, b) => sumsOf(b).join(a, ['key']).map(fold), (a, b) => joined(a, plainSums(b), ['key']).map(fold)],
  leftJoin: [
    (a, b) => a.join(sumsOf(b), ['key'], { how: 'left' }).map(fold),
    (a, b) => joined(a, plainSums(b), ['key'], 'left').map(fold),
  ],
  broadcast: [
    (a, b) => {
      const size = sizeOf(b).broadcast();
      return a.using(size).derive({ id: (row) => row.id + size.value[0].rows });
    },
    (a, b) => a.map((row) => ({ ...row, id: row.id + b.length })),
  ],
  loop: [
    (a, b) => {
      const loop = b.loop({
        rounds: 2,
        init: () => 0,
        step: (round) => sizeOf(round.union(a)),
        update: (state, [size]) => state + size.rows,
      });
      return a.using(loop).derive({ id: (row) => row.id + loop.value });
    },
    (a, b) => a.map((row) => ({ ...row, id: row.id + 2 * (a.length + b.length) })),
  ],
};

test('outputs, joins, broadcasts and loops share one scan', async () => {
  const path = file(csvOf(rows));
  const { stats, outputs } = await runOn(path, COLUMNS, (data) =>
    Object.fromEntries(Object.entries(STEPS).map(([name, [step]]) => [name, step(data, data)])),
  );
  expect(stats.stages.filter((stage) => stage.kind === 'map').map((stage) => stage.rowsIn)).toEqual([rows.length]);
  for (const [name, [, step]] of Object.entries(STEPS)) expect(bag(outputs[name]), name).toEqual(bag(step(rows, rows)));
});

const loopOver = (data, step) => data.loop({ rounds: 1, init: () => 0, step, update: () => 0 });

test.each([
  [(data) => data.filter((row) => row.valeu > 0), /filter\(\) uses the column "valeu".*"value"/],
  [(data) => data.map(({ tga }) => ({ tga })), /map\(\) uses the column "tga"/],
  [(data) => data.map((row) => ({ ...row, twice: row.valeu * 2 })), /"valeu"/],
  [(data) => data.map((row) => ({ a: row.id })).sortBy('-id'), /sortBy\(\) uses the column "id"/],
  [(data) => data.select('id').dropNulls('tag'), /dropNulls\(\) uses the column "tag"/],
  [(data) => data.reduceByKey(['kee'], {}), /"kee".*"key"/],
  [(data) => data.reduceByKey([], { mean: mean('tag') }), /cannot take the mean of "tag"/],
  [(data) => data.reduceByKey(['key'], { key: count() }), /both a key and a result/],
  [(data) => data.reduceByKey([], { rows: count }), /needs a reducer/],
  [(data) => data.reduceByKey('key', {}), /a list of column names/],
  [(data) => data.reduceByWindow({ time: 'tag', size: '1d' }, [], {}), /needs times in "tag"/],
  [(data) => data.reduceByWindow({ time: 'id', size: '1 fortnight' }, [], {}), /needs a duration/],
  [(data) => data.reduceByWindow({ time: 'id', size: 1, origin: '2020' }, [], {}), /reduceByWindow\(\) needs a time/],
  [(data) => data.rename({ id: 'key' }), /two columns named "key"/],
  [(data) => data.join(data, ['id']), /on both sides/],
  [(data) => data.join(data.select('tag').rename({ tag: 'id' }), ['id']), /cannot match "id"/],
  [(data) => data.union(data.select('id')), /the same columns/],
  [(data) => data.map(hidden).distinct(), /Name them with select/],
  [(data) => data.filter(async () => true), /async function/],
  [(data) => data.take(-1), /a whole number/],
  [(data) => data.using(loopOver(data, () => data)), /comes from the rows it is given/],
  [(data) => data.using(loopOver(data, (round) => round.using(loopOver(round, (inner) => inner)))), /inside another/],
  [() => undefined, /must return a dataset/],
])('a mistake is found before any row is read: %$', async (stages, message) => {
  const error = await runOn(file('id,key,tag,value\n1,2,a,3\nbad,2,a,3\n'), COLUMNS, stages).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: 'job', message: expect.stringMatching(message) });
});
