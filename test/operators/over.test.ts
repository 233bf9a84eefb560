import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import * as m from '../../src/index.js';
import { COLUMNS, csvOf, groupsOf, makeRows, over, present, runOn, runToFiles, sorted, total } from '../support/run.js';
import { file } from '../support/scratch.js';

// Two keys are cut into parts at this partition size, and the others are small.
const rows = makeRows(600).map((row) => ({ ...row, key: row.key === null ? null : row.id % 3 ? 3 : row.id % 40 }));
const path = file(csvOf(rows));
const run = over(rows, { partitionSize: 4096 });
const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
await connection.run(
  `create table t as from read_csv('${path}', columns = {id: int, key: int, tag: text, value: double})`,
);

const rounded = (all) =>
  JSON.stringify(all, (_, value) =>
    typeof value === 'bigint' || typeof value === 'number' ? Number(Number(value).toFixed(7)) : value,
  );

const FUNCTIONS = {
  rowNumber: [m.rowNumber(), 'row_number() over exact'],
  rank: [m.rank(), 'rank() over tied'],
  denseRank: [m.denseRank(), 'dense_rank() over tied'],
  lag: [m.lag('tag'), 'lag(tag) over exact'],
  farLag: [m.lag('value', 70), 'lag(value, 70) over exact'],
  same: [m.lag('id', 0), 'id'],
  lead: [m.lead('id'), 'lead(id) over exact'],
  farLead: [m.lead('tag', 90), 'lead(tag, 90) over exact'],
  rows: [m.count(), 'count(*) over frame'],
  tags: [m.count('tag'), 'count(tag) over frame'],
  sum: [m.sum('value'), 'sum(value) over frame'],
  bigSum: [m.sum((row) => BigInt(row.id)), 'sum(id) over frame'],
  sumWhere: [m.sum('id').where((row) => row.tag === 'a'), "sum(id) filter (tag = 'a') over frame"],
  mean: [m.mean('value'), 'avg(value) over frame'],
  min: [m.min('id'), 'min(id) over frame'],
  max: [m.max('id'), 'max(id) over frame'],
  minText: [m.min('tag'), 'min(tag) over frame'],
  variance: [m.variance('value'), 'var_samp(value) over frame'],
  correlation: [m.correlation('id', 'value'), "nullif(corr(id, value) over frame, 'nan')"],
  quantile: [m.quantile('id', 0.3), 'quantile_cont(id, 0.3) over frame'],
  median: [m.approxQuantile('value', 0.5), 'quantile_cont(value, 0.5) over frame'],
  countDistinct: [m.countDistinct('value'), 'count(distinct value) over frame'],
  approxDistinct: [m.approxDistinct('tag'), 'count(distinct tag) over frame'],
  topK: [m.topK('id', 2), 'list_reverse_sort(list(id) over frame)[1:2]'],
  first: [m.first('tag'), 'first_value(tag ignore nulls) over frame'],
  last: [m.last('tag'), 'last_value(tag ignore nulls) over frame'],
  minBy: [m.minBy('value', 'id'), 'arg_min(value, id) over frame'],
};

const FRAMES = [
  [undefined, 'unbounded preceding and current row'],
  [1, 'current row and current row'],
  [3, '2 preceding and current row'],
  [50, '49 preceding and current row'],
  ['all', 'unbounded preceding and unbounded following'],
];

describe.each([[['key']], [[]]])('by %j', (keys) => {
  test.each(keys.length > 0 ? FRAMES : FRAMES.filter((_, index) => index % 2 === 0))(
    'with rows %s, every function agrees with DuckDB',
    async (frame, bounds) => {
      // A running quantile keeps each key whole, so it goes in a step of its own.
      const { quantile, ...others } = Object.fromEntries(Object.entries(FUNCTIONS).map(([name, [fn]]) => [name, fn]));
      const options = { orderBy: ['-value'], rows: frame };
      const { outputs, stats } = await runOn(
        path,
        COLUMNS,
        (data) =>
          data
            .over(keys, options, others)
            .over(keys, options, { quantile })
            .select('id', ...Object.keys(FUNCTIONS)),
        { partitionSize: 8192 },
      );
      const tied = `${keys.length > 0 ? 'partition by key' : ''} order by value desc nulls last`;
      const expected = await connection.runAndReadAll(`
      select id, ${Object.entries(FUNCTIONS).map(([name, [, sql]]) => `${sql} as "${name}"`)} from t
      window tied as (${tied}), exact as (${tied}, id), frame as (${tied}, id rows between ${bounds})
      order by ${[...keys, 'value desc nulls last', 'id']}`);
      expect(stats.stages.find(({ name }) => name === 'over: summarize').tasks.length).toBeGreaterThan(4);
      expect(outputs.result.map(rounded)).toEqual(expected.getRowObjectsJS().map(rounded));
    },
  );
});

/** What `reduce` gives for the frame of each row, by key and in the order of the input. */
function framed(frame, reduce) {
  return groupsOf(sorted(rows, 'key'), 'key').flatMap((group) =>
    group.map((_, at) =>
      reduce(frame === 'all' ? group : group.slice(frame ? Math.max(0, at + 1 - frame) : 0, at + 1)),
    ),
  );
}

describe.each([undefined, 4, 40, 'all'])('with rows %s', (frame) => {
  const list = {
    init: () => [],
    add(ids, row) {
      ids.push(row.id);
      return ids;
    },
    merge(ids, later) {
      later.unshift(...ids);
      return later;
    },
  };

  test('results that can be changed are in order, and each row has its own', async () => {
    const functions = {
      ids: m.defineReducer(list),
      latest: m.defineReducer({ ...list, finish: (ids) => ids.reverse().slice(0, 2) }).where((row) => row.id % 2 === 0),
      tags: m.collect('tag'),
    };
    const take = (values) => values.splice(0).join();
    const found = await run((data) =>
      data
        .over(['key'], { rows: frame }, functions)
        .map((row) => ({ text: [row.ids, row.latest, row.tags].map(take) })),
    );
    const expected = framed(frame, (group) => {
      const ids = present(group, 'id');
      const even = ids.filter((id) => id % 2 === 0);
      return { text: [ids, even.slice(-2).reverse(), present(group, 'tag')].map(String) };
    });
    expect(found).toEqual(expected);
  });
});

test('a huge value leaves no trace once it is out of the frame', async () => {
  const found = await run((data) =>
    data
      .derive({ x: (row) => [1e300, Infinity][row.id] ?? 0.25 })
      .over([], { rows: 3 }, { sum: m.sum('x'), variance: m.variance('x') })
      .select('sum', 'variance'),
  );
  expect(found.slice(4)).toEqual(rows.slice(4).map(() => ({ sum: 0.75, variance: 0 })));
});

test('a sliding frame costs each row a few calls, however long it is', async () => {
  let calls = 0;
  const counted = (fn) => (a, b) => {
    calls++;
    return fn(a, b);
  };
  const sum = m.defineReducer({ init: () => 0, add: counted((n, row) => n + row.id), merge: counted((a, b) => a + b) });
  const found = await run((data) => data.over(['key'], { rows: 200 }, { sum }), { partitionSize: '1MiB' });
  expect(present(found, 'sum')).toEqual(framed(200, (group) => total(present(group, 'id'))));
  expect(calls).toBeLessThan(rows.length * 6);
});

test('frames and ranks go on from batch to batch, and whole keys from one table of them to the next', async () => {
  const found = await run(
    (data) =>
      data
        .flatMap(({ id }) => Array.from({ length: 8 }, (_, copy) => ({ n: id * 8 + copy, pair: id * 4 + (copy >> 1) })))
        .over([], { orderBy: ['pair'] }, { running: m.sum('n'), rank: m.rank(), dense: m.denseRank() })
        .over([], { rows: 2500 }, { least: m.min('n') })
        .over(['pair'], { rows: 'all' }, { most: m.max('n') })
        .select('running', 'rank', 'dense', 'least', 'most'),
    { partitionSize: '16MiB' },
  );
  expect(found.map((row) => Object.values(row).join())).toEqual(
    Array.from({ length: 4800 }, (_, n) =>
      [(n * (n + 1)) / 2, (n & ~1) + 1, (n >> 1) + 1, Math.max(0, n - 2499), n | 1].join(),
    ),
  );
});

test('running sketches give what reduceByKey does for the rows so far, once they are no longer exact', async () => {
  const sketches = { values: m.approxDistinct('x'), median: m.approxQuantile('x', 0.5) };
  const { running, early, all } = await run(
    (data) => {
      const many = data.flatMap(({ id }) =>
        Array.from({ length: 10 }, (_, copy) => ({ n: id * 10 + copy, x: Math.sin(id * 10 + copy) })),
      );
      return {
        running: many.over([], {}, sketches).filter((row) => row.n === 4999 || row.n === 5999),
        early: many.take(5000).reduceByKey([], sketches),
        all: many.reduceByKey([], sketches),
      };
    },
    { partitionSize: '256KiB' },
  );
  expect(running).toMatchObject([...early, ...all]);
});

test('results keep the types of their columns, replace columns where they stand, and see the old ones', async () => {
  const job = m.defineJob({
    name: 'times',
    inputs: { rows: { columns: { at: m.timestamp(), n: m.int() } } },
    stages: ({ rows: data }) =>
      data.over([], { orderBy: ['at'] }, { at: m.lag('at'), n: m.sum((row) => row.n * 2), latest: m.max('at') }),
  });
  const { files } = await runToFiles(job, { inputs: { rows: file('at,n\n2024-01-02,2\n2024-01-01,1\n') } });
  expect(Object.values(files)).toEqual([
    'at,n,latest\n,2,2024-01-01T00:00:00.000Z\n2024-01-01T00:00:00.000Z,6,2024-01-02T00:00:00.000Z\n',
  ]);
});

test('no rows give no rows', async () => {
  expect(await run((data) => data.filter(() => false).over([], { rows: 'all' }, { n: m.count() }))).toEqual([]);
});

test('only the columns that are used are shuffled', async () => {
  let columns: unknown;
  const onPlan = ({ sequence }) => (columns = sequence.at(-1).source.exchange.columns);
  await run(
    (data) => data.over(['key'], { orderBy: ['tag'] }, { n: m.lag('value') }).select('id', 'n'),
    {},
    { onPlan },
  );
  expect(columns).toEqual(['value', 'id']);
});

test.each([
  [(data) => data.over([], { rows: 0 }, {}), /needs a whole number from 1, or 'all', as "rows"/],
  [(data) => data.over([], {}, { n: m.rank }), /a window function such as rank\(\), or a reducer, for "n"/],
  [(data) => data.over([], { order: ['id'] }, {}), /no options but "orderBy" and "rows", but got the text "order"/],
  [(data) => data.over([], {}, m.rank()), /an object of names/],
  [(data) => data.over([], {}, { n: m.rank('value') }), /rank\(\) needs no arguments/],
  [(data) => data.over([], {}, { n: m.lag('id', -1) }), /lag\(\) needs a whole number of rows from 0/],
  [(data) => data.over([], {}, { n: m.lead('vale') }), /over\(\) uses the column "vale"/],
  [(data) => data.over([], {}, { n: m.sum('tag') }), /over\(\) cannot take the sum of "tag"/],
  [(data) => data.reduceByKey([], { n: m.rank() }), /needs a reducer/],
])('%s is refused', async (stages, message) => {
  await expect(run(stages)).rejects.toThrow(message);
});
