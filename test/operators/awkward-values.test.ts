// Values that are carried, compared or refused, in partitions of one row each.
import { describe, expect, test } from 'vitest';
import {
  bigint,
  count,
  countDistinct,
  defineReducer,
  distinct,
  int,
  max,
  mean,
  min,
  sum,
  text,
  timestamp,
  topK,
} from '../../src/index.js';
import { runOn } from '../support/run.js';
import { contents, file, folder } from '../support/scratch.js';

/** Runs `stages` on a row `{ id, v }` for each value. */
function runWith(values, stages, options = {}, extras = {}) {
  const path = file(`id\n${values.map((_, id) => `${id}\n`).join('')}`);
  return runOn(
    path,
    { id: int() },
    (rows) => stages(rows.derive({ v: (r) => values[r.id] })),
    { partitionSize: 2, ...options },
    extras,
  );
}
const rowsWith = async (...args) => (await runWith(...args)).outputs.result;
const date = (time) => new Date(time);

describe('a shuffle carries', () => {
  const shuffled = async (value) => (await rowsWith([value], (rows) => rows.sortBy('id')))[0].v;

  test.each([
    ['-0', -0],
    ['-0 in a list', [0, -0]],
    ['holes', Object.assign(new Array(3), { 1: undefined })],
    ['a huge sparse array', Object.assign([], { 4e9: 1 })],
    ['a hole and a name', Object.assign(new Array(1), { total: 1 })],
    ['a match', /(?<digit>\d)/.exec('a1')],
    ['a Buffer', Buffer.from('ab')],
    ['an object with no prototype', Object.assign(Object.create(null), { a: 1 })],
  ])('%s', async (_, value) => {
    const { deepStrictEqual } = await import('node:assert');
    expect(deepStrictEqual(await shuffled(value), value)).toBeUndefined();
  });

  test('shared references and cycles', async () => {
    const [item, bytes] = [{ at: date(1) }, Buffer.from('a')];
    const value = { list: [item, bytes], byItem: new Map([[item, bytes]]), at: item.at };
    item.owner = value;
    const copy = await shuffled(value);
    expect(copy.byItem.get(copy.list[0])).toBe(copy.list[1]);
    expect(copy.list[0].owner).toBe(copy);
    expect(copy.list[0].at).toBe(copy.at);
  });

  test("a reducer's state with a reference into itself", async () => {
    const runs = defineReducer({
      init: () => ({ all: [], last: null }),
      add(state, { v }) {
        state.last = { v, n: 1 };
        state.all.push(state.last);
        return state;
      },
      merge(state, later) {
        if (!state.last) return later;
        state.last.n += later.all.length;
        return state;
      },
      finish: ({ all }) => all,
    });
    expect(await rowsWith([...'aaa'], (rows) => rows.reduceByKey([], { runs }))).toEqual([
      { runs: [{ v: 'a', n: 3 }] },
    ]);
  });
});

describe.each(['csv', 'jsonl', 'table', 'parquet', 'avro', undefined])('as %s', (format) => {
  const options = () => (format ? { output: folder(), format } : {});
  test.each([
    ['a URL', new URL('https://example.com/')],
    ['a nested instance', { price: new (class Money {})() }],
    ['a subclass of Map', new (class Counts extends Map {})()],
    ['a function', () => 1],
    ['a symbol', Symbol('s')],
    ['a DataView', new DataView(new ArrayBuffer(1))],
  ])('%s is refused', async (_, value) => {
    await expect(runWith([value], (rows) => rows, options())).rejects.toMatchObject({
      kind: 'job',
      message: expect.stringContaining('Only plain data'),
    });
  });

  test.runIf(format)('a list that contains itself is refused', async () => {
    const list = [];
    list.push(list);
    await expect(runWith([list], (rows) => rows, options())).rejects.toThrow('contains itself');
  });
});

test('holes are nulls in JSON', async () => {
  const output = folder();
  await runWith([Object.assign([], { 1: 2 })], (rows) => rows.select('v'), { output, format: 'jsonl' });
  expect(contents(output)['result.jsonl']).toBe('{"v":[null,2]}\n');
});

describe.each([2, 1000])('in partitions of %i bytes', (partitionSize) => {
  test.each([
    ['a date and its number', date(5), 5],
    ['a number and its date', 5, date(5)],
    ['objects in another order', { b: 1, a: [date(2)] }, { a: [2], b: 1 }],
    ['sets in another order', new Set([2, 1]), new Set([1, 2])],
    [
      'maps in another order',
      new Map([
        ['b', 1],
        ['a', 2],
      ]),
      new Map([
        ['a', 2],
        ['b', 1],
      ]),
    ],
    ['lists of zeros and nulls', [-0, undefined], [0, Number.NaN]],
    ['bytes', Buffer.from('a'), Uint8Array.of(97)],
  ])('%s are one key, which keeps the first form', async (_, first, second) => {
    const { outputs } = await runWith(
      [first, second, 'other'],
      (rows) => ({
        reduced: rows.reduceByKey(['v'], { n: count() }).sortBy('-n').take(1),
        windows: rows
          .reduceByWindow({ time: 'id', size: 10 }, ['v'], { n: count() })
          .sortBy('-n')
          .select('v', 'n')
          .take(1),
        joined: rows
          .take(1)
          .join(rows.rename({ id: 'partner' }), ['v'])
          .sortBy('partner')
          .select('v', 'partner'),
      }),
      { partitionSize },
    );
    expect(outputs.reduced).toStrictEqual([{ v: first, n: 2 }]);
    expect(JSON.stringify(outputs.reduced[0].v)).toBe(JSON.stringify(first));
    expect(outputs.windows).toStrictEqual([{ v: first, n: 2 }]);
    expect(outputs.joined).toStrictEqual([0, 1].map((partner) => ({ v: first, partner })));
  });

  test('dates and numbers are reduced as one kind', async () => {
    const reducers = {
      min: min('v'),
      max: max('v'),
      top: topK('v', 2),
      all: distinct('v'),
      n: countDistinct('v'),
      mean: mean('v'),
    };
    const [row] = await rowsWith([7, date(2), date(9), date(7), 2, 3], (rows) => rows.reduceByKey([], reducers), {
      partitionSize,
    });
    expect({ ...row, min: +row.min }).toEqual({
      min: 2,
      max: date(9),
      top: [date(9), 7],
      all: [date(2), 3, 7, date(9)],
      n: 4,
      mean: 5,
    });
  });

  test('min, max and topK follow sortBy', async () => {
    const values = [[10], 3n, [9, null], '\uffff', true, [9], '😀', date(4), 10n, [9, 1], 5];
    const { outputs } = await runWith(
      values,
      (rows) => ({
        sorted: rows.sortBy('-v'),
        reduced: rows.reduceByKey([], { min: min('v'), max: max('v'), top: topK('v', 20) }),
      }),
      { partitionSize },
    );
    const falling = [[10], [9, null], [9, 1], [9], 10n, 3n, true, '\uffff', '😀', 5, date(4)];
    expect(outputs.sorted.map(({ v }) => v)).toEqual(falling);
    expect(outputs.reduced).toEqual([{ min: date(4), max: [10], top: falling }]);
  });
});

test.each([min('v'), topK('v', 2)])('a value that sortBy refuses is refused by a reducer: %$', async (reducer) => {
  await expect(runWith([{ a: 1 }], (rows) => rows.reduceByKey([], { reducer }))).rejects.toThrow(
    'cannot be ordered by an object',
  );
});

test('dates cannot be summed', async () => {
  await expect(runWith([date(1)], (rows) => rows.reduceByKey([], { total: sum('v') }))).rejects.toThrow(
    'needs numbers',
  );
});

test('dates are put in windows, from an origin that is a date', async () => {
  const rows = await rowsWith([date(3), 14, date(12)], (data) => {
    const origin = data
      .reduceByKey([], { first: min('v') })
      .broadcast()
      .map(([{ first }]) => first);
    return data.reduceByWindow({ time: 'v', size: 10, origin }, [], { n: count() }).sortBy('window_start');
  });
  expect(rows).toEqual([
    { window_start: 3, n: 2 },
    { window_start: 13, n: 1 },
  ]);
});

describe('a custom reducer in a window', () => {
  const seen = (pick) => defineReducer({ init: () => [], add: pick, merge: (a, b) => [...a, ...b] });
  const window = { time: 'id', size: 10 };

  test('gets the rows as they are', async () => {
    const rows = seen((all, row) => [...all, row]);
    const [result] = await rowsWith([5], (data) =>
      data.rename({ v: 'window_start' }).reduceByWindow(window, [], { rows }),
    );
    expect(result).toEqual({ window_start: 0, rows: [{ id: 0, window_start: 5 }] });
    expect((await rowsWith([5], (data) => data.reduceByWindow(window, [], { rows })))[0].rows).toEqual([
      { id: 0, v: 5 },
    ]);
  });

  test("may name the window's start where the rows have none", async () => {
    const starts = seen((all, row) => [...all, row.window_start]);
    expect(await rowsWith([5], (data) => data.reduceByWindow({ ...window, origin: -1 }, [], { starts }))).toEqual([
      { window_start: -1, starts: [-1] },
    ]);
  });
});

describe.each([{}, { maxTableBytes: 0 }])('sides of a join, with %j,', (extras) => {
  const joined = (values, type, how) =>
    rowsWith(
      values,
      (rows) => rows.join(rows.select('id').rename({ id: 'v' }).cast({ v: type }), ['v'], { how }),
      {},
      extras,
    );

  test.each([
    [[1], text(), 'inner', 'number values on one side and text'],
    [['1', true], int(), 'left', 'bool and text values on one side and number'],
    [[1], bigint(), 'inner', 'number values on one side and bigint'],
  ])('that share no kind cannot match: %j', async (values, type, how, kinds) => {
    await expect(joined(values, type, how)).rejects.toThrow(`join() cannot match "v": it holds ${kinds}`);
  });

  test('match if they share one, or if one has only nulls', async () => {
    expect(await joined(['x', date(1)], timestamp(), 'inner')).toEqual([{ id: 1, v: date(1) }]);
    expect(await joined([null], text(), 'left')).toEqual([{ id: 0, v: null }]);
  });
});

test.each([
  [['1'], [expect.stringContaining('union() mixes kinds in "v": it holds text values on one side and number')]],
  [[date(1)], []],
  [[null], []],
])('a union of %j and numbers warns only if they share no kind', async (values, expected) => {
  const { warnings } = await runWith(values, (rows) => rows.select('v').union(rows.select('id').rename({ id: 'v' })));
  expect(warnings).toEqual(expected);
});

test('rounds of splitting and uniting are planned in linear space, and keep their order', async () => {
  const round = (rows, id) =>
    rows
      .filter((r) => r.id === id)
      .derive({ v: (r) => r.v + 1 })
      .union(rows.filter((r) => r.id !== id));
  let steps = 0;
  const countSteps = (list) => list.reduce((total, { next }) => total + 1 + countSteps(next), 0);
  const onPlan = ({ sequence }) => (steps = sequence.reduce((total, stage) => total + countSteps(stage.steps), 0));
  const rows = await rowsWith([10, 20, 30], (data) => [...Array(40).keys()].reduce(round, data), {}, { onPlan });
  expect(rows).toEqual([31, 21, 11].map((v, index) => ({ id: 2 - index, v })));
  expect(steps).toBeLessThan(40 * 100);
});

describe('a loop', () => {
  const stateOf = async (values, options) => {
    const loop = (rows) => rows.loop({ step: (round) => round, ...options }).toRows((state) => [{ state }]);
    return (await rowsWith(values, loop))[0].state;
  };

  test('gives until() the state before as it was', async () => {
    const init = () => ({ bytes: Buffer.from('a'), bare: Object.create(null) });
    const seen = [];
    await stateOf([1], { rounds: 1, init, update: (state) => state, until: (_, previous) => seen.push(previous) > 0 });
    expect(seen.map(({ bytes, bare }) => [Buffer.isBuffer(bytes), Object.getPrototypeOf(bare)])).toEqual([
      [true, null],
    ]);
  });

  test('has 0 as the key of a round that starts with -0, as a group has', async () => {
    expect(await stateOf([-0, 0], { by: 'v', init: () => [], update: (keys, _, key) => [...keys, key] })).toEqual([0]);
  });
});
