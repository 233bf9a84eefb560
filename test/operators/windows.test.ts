import { describe, expect, test } from 'vitest';
import { collect, count, defineReducer, distinct, max, min, quantile, sum, topK } from '../../src/index.js';
import { allSteps, type Plan } from '../../src/operators/contract/plan.js';
import { bag, groupsOf, makeRows, over, present, total } from '../support/run.js';

const rows = makeRows(300);
const run = over(rows);

/** The groups of each window and key, by trying every start near the data. Times lie from -5 to 15. */
function windowGroups({ size, slide = size }, origin) {
  const starts = size === 'all' ? [origin] : Array.from({ length: 200 }, (_, index) => origin + (index - 100) * slide);
  const members = starts.flatMap((start) =>
    rows
      .filter(({ value }) => value !== null && (size === 'all' || (value >= start && value < start + size)))
      .map((row) => ({ ...row, window_start: start })),
  );
  return groupsOf(members, 'window_start', 'key');
}

describe.each([{ size: 4 }, { size: 6, slide: 2 }, { size: 5, slide: 3 }, { size: 2, slide: 5 }, { size: 'all' }])(
  'windows of %j',
  (shape) => {
    describe.each([
      ['the epoch', 0, () => undefined],
      ['a given time', 2.5, () => 2.5],
      [
        'the earliest row',
        Math.min(...present(rows, 'value')),
        (data) =>
          data
            .reduceByKey([], { first: min('value') })
            .broadcast()
            .map(([{ first }]) => first),
      ],
    ])('from %s', (_, origin, originOf) => {
      async function check(reducers, expectedOf) {
        const result = await run((data) =>
          data.reduceByWindow({ time: 'value', ...shape, origin: originOf(data) }, ['key'], reducers),
        );
        const expected = windowGroups(shape, origin).map((group) => ({
          window_start: group[0].window_start,
          key: group[0].key,
          ...expectedOf(group),
        }));
        expect(bag(result)).toEqual(bag(expected));
      }

      test('hold the right rows', () =>
        check({ rows: count(), sum: sum('id'), last: max('value'), tags: distinct('tag') }, (group) => ({
          rows: group.length,
          sum: total(present(group, 'id')),
          last: Math.max(...present(group, 'value')),
          tags: [...new Set(present(group, 'tag'))].sort(),
        })));

      test('collect them in their order', () =>
        check({ ids: collect('id') }, (group) => ({ ids: present(group, 'id') })));

      test("give them to a user's reducer in their order", () => {
        const first = defineReducer({ init: () => null, add: (id, row) => id ?? row.id, merge: (a, b) => a ?? b });
        return check({ first }, (group) => ({ first: group[0].id }));
      });
    });
  },
);

test('durations can be text', async () => {
  const result = await run((data) =>
    data
      .derive({ time: (row) => row.id * 60_000 })
      .reduceByWindow({ time: 'time', size: '4h', slide: '120m' }, [], { rows: count() })
      .sortBy('window_start'),
  );
  expect(result.map((row) => [row.window_start / 3_600_000, row.rows])).toEqual([
    [-2, 120],
    [0, 240],
    [2, 180],
    [4, 60],
  ]);
});

test('windows of windows see the inner starts', async () => {
  const result = await run((data) =>
    data
      .reduceByWindow({ time: 'id', size: 50 }, [], { rows: count() })
      .reduceByWindow({ time: 'window_start', size: 200, slide: 100 }, [], {
        last: max('window_start'),
        rows: sum('rows'),
      })
      .sortBy('window_start'),
  );
  expect(result.map(Object.values)).toEqual([
    [-100, 50, 100],
    [0, 150, 200],
    [100, 250, 200],
    [200, 250, 100],
  ]);
});

test('the time can be a key too', async () => {
  const result = await run((data) =>
    data.take(2).reduceByWindow({ time: 'id', size: 2, slide: 1 }, ['id'], {}).sortBy('window_start', 'id'),
  );
  expect(result.map(Object.values)).toEqual([
    [-1, 0],
    [0, 0],
    [0, 1],
    [1, 1],
  ]);
});

describe('windows over the same rows', () => {
  const summary = (data, window, reducers = {}) =>
    data
      .reduceByWindow({ time: 'value', ...window }, ['key'], {
        sum: sum('id'),
        median: quantile('id', 0.5),
        ...reducers,
      })
      .sortBy('window_start', 'key');

  test.each([
    ['share finer panes', [{ size: 2 }, { size: 6, slide: 4 }, { size: 'all' }], 1],
    ['keep apart panes that would straddle an edge', [{ size: 2 }, { size: 3 }, { size: 2, origin: 1 }], 3],
    ['keep apart other times', [{ size: 2 }, { size: 2, time: 'id' }], 2],
  ])('%s', async (_, windows, combines) => {
    let plan: Plan;
    const together = await run(
      (data) => Object.fromEntries(windows.map((window, at) => [`w${at}`, summary(data, window)])),
      {},
      { onPlan: (made) => (plan = made) },
    );
    for (const [at, window] of windows.entries())
      expect(together[`w${at}`]).toEqual(await run((data) => summary(data, window)));
    expect([...allSteps(plan.sequence[0].steps)].filter(({ op }) => op === 'aggregate')).toHaveLength(combines);
  });

  test('keep apart reducers that differ only in a setting', async () => {
    const top = (data, k) => summary(data, { size: 'all' }, { top: topK('id', k) });
    const { few, many } = await run((data) => ({ few: top(data, 9), many: top(data, 12) }));
    expect([few[0].top.length, many[0].top.length]).toEqual([9, 12]);
  });
});
