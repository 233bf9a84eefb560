import { describe, expect, test } from 'vitest';
import { collect, count, counter, max, sum } from '../../src/index.js';
import { bag, COLUMNS, csvOf, groupsOf, makeRows, over, present, runOn, sorted, total } from '../support/run.js';
import { file } from '../support/scratch.js';

const rows = makeRows(200);
const run = over(rows);
const asRow = (loop) => loop.toRows((state) => [{ state }]);

describe('broadcasts', () => {
  test('reach the rows that they were made from, and one can depend on another', async () => {
    const result = await run((data) => {
      const last = data
        .reduceByKey([], { last: max('id') })
        .broadcast()
        .map(([row]) => row.last);
      const late = data
        .using(last)
        .filter((row) => row.id > last.value - 3)
        .broadcast();
      return data
        .using(late, last)
        .sortBy('id')
        .map((row) => ({ gap: late.value[0].id - row.id, last: last.value }));
    });
    expect(result).toEqual(rows.map((row) => ({ gap: 197 - row.id, last: 199 })));
  });

  test('keep their order, and turn back into rows', async () => {
    const result = await run((data) =>
      data
        .sortBy('tag')
        .broadcast()
        .toRows((all) => all),
    );
    expect(result).toEqual(sorted(rows, 'tag'));
  });

  test('cannot be read without using()', async () => {
    const stages = (data) => {
      const all = data.broadcast();
      return data.filter(() => all.value.length > 0);
    };
    await expect(run(stages)).rejects.toThrow('using(thatBroadcast)');
  });
});

describe('loops', () => {
  test.each(['key', 'tag'])('by %s see the rows of each value, rising and with null last', async (by) => {
    const result = await run((data) =>
      asRow(
        data.loop({
          by,
          init: () => [],
          step: (round, state) =>
            round.map((row) => ({ id: row.id + state.value.length })).reduceByKey([], { ids: collect('id') }),
          update: (state, [{ ids }], round) => [...state, [round, ids]],
        }),
      ),
    );
    const state = groupsOf(sorted(rows, by), by).map((group, at) => [group[0][by], group.map((row) => row.id + at)]);
    expect(result).toEqual([{ state }]);
  });

  const counting = (options) => (data) =>
    asRow(
      data.loop({
        init: () => ({ bound: 200, rounds: [] }),
        step: (all, state) => all.filter((row) => row.id * 2 < state.value.bound).reduceByKey([], { rows: count() }),
        update: (state, [result], round) =>
          Object.assign(state, { bound: result.rows, rounds: [...state.rounds, round] }),
        ...options,
      }),
    );

  test.each([
    [0, { bound: 200, rounds: [] }],
    [3, { bound: 25, rounds: [0, 1, 2] }],
  ])('of %i rounds', async (rounds, state) => {
    expect(await run(counting({ rounds }))).toEqual([{ state }]);
  });

  test('until sees the state before the round, even if update changes it in place', async () => {
    const [{ state }] = await run(counting({ rounds: 50, until: (now, before) => now.bound === before.bound }));
    expect([state.bound, state.rounds.length]).toEqual([1, 9]);
  });

  test('over no rows', async () => {
    const none = (options) => run((data) => counting(options)(data.filter(() => false)));
    expect(await none({ by: 'key' })).toEqual([{ state: { bound: 200, rounds: [] } }]);
    expect(await none({ rounds: 2 })).toEqual([{ state: { bound: 0, rounds: [0, 1] } }]);
  });

  describe.each([{}, { maxTableBytes: 0 }])('with %j', (extras) => {
    test.each([
      ['the round on the left', (round, outer) => round.join(outer, ['id'])],
      ['the round on the right', (round, outer) => outer.join(round, ['id'])],
      ['a small round', (round, outer) => outer.join(round.distinct('id'), ['id'])],
      ['a left join', (round, outer) => round.join(outer, ['id'], { how: 'left' })],
    ])('join rows from outside: %s', async (_, join) => {
      const stages = (data) =>
        asRow(
          data.loop({
            by: 'key',
            init: () => [],
            step: (round) =>
              join(
                round,
                data.map((row) => ({ id: row.id, weight: row.id * 3 })),
              ).reduceByKey([], { sum: sum('weight') }),
            update: (state, [result]) => [...state, result.sum],
          }),
        );
      const state = groupsOf(sorted(rows, 'key'), 'key').map((group) => 3 * total(present(group, 'id')));
      expect(await run(stages, {}, extras)).toEqual([{ state }]);
    });
  });

  test('a broadcast made in a round is made again in the next', async () => {
    const result = await run((data) =>
      asRow(
        data.loop({
          by: 'key',
          init: () => [],
          step(round) {
            const last = round.reduceByKey([], { id: max('id') }).broadcast();
            return round.using(last).filter((row) => row.id === last.value[0].id);
          },
          update: (state, results) => [...state, ...results],
        }),
      ),
    );
    expect(result).toEqual([{ state: groupsOf(sorted(rows, 'key'), 'key').map((group) => group.at(-1)) }]);
  });

  test('a view of an outer broadcast follows the state that it reads', async () => {
    const result = await run((data) => {
      const all = data.broadcast();
      return asRow(
        data.using(all).loop({
          rounds: 3,
          init: () => 1,
          step(round, state) {
            const doubled = state.map((value) => value * 2);
            const next = all.map((list) => list.length + doubled.value);
            return round.map(() => ({ before: doubled.value, next: next.value })).take(1);
          },
          update: (_, [{ next }]) => next,
        }),
      );
    });
    expect(result).toEqual([{ state: 200 + 2 * (200 + 2 * (200 + 2)) }]);
  });

  test("one loop's result feeds another, and the rows that both came from", async () => {
    const result = await run((data) => {
      const step = (round) => round.reduceByKey([], { rows: count() });
      const first = data.loop({ rounds: 2, init: () => 0, step, update: (state, [row]) => state + row.rows });
      const second = data.using(first).loop({ by: 'tag', init: () => first.value, step, update: (state) => state + 1 });
      return data.using(second).map((row) => ({ id: row.id + second.value }));
    });
    expect(bag(result)).toEqual(bag(rows.map((row) => ({ id: row.id + 406 }))));
  });
});

test('counters count each row once in each function, however many outputs use it', async () => {
  const [seen, weight, updates] = ['seen', 'weight', 'updates'].map(counter);
  const stages = (data) => {
    const counted = data.filter((row) => {
      seen.add();
      weight.add(row.id);
      return true;
    });
    const update = (state) => {
      updates.add();
      return state;
    };
    const loop = counted.loop({ rounds: 3, init: () => 0, step: (round) => round.take(1), update });
    return { all: counted.using(loop), top: counted.sortBy('id').take(1) };
  };
  const { stats } = await runOn(file(csvOf(rows)), COLUMNS, stages, { partitionSize: 500 });
  expect(stats.counters).toEqual({ seen: 200, weight: 19_900, updates: 3 });
});

test('a loop can take and give rows of unknown shape', async () => {
  const parity = ((row) => ({ id: row.id, odd: row.id % 2 })).bind(null);
  const result = await run((data) =>
    asRow(
      data.map(parity).loop({
        by: 'odd',
        init: () => [],
        step: (round) => round.take(1),
        update: (state, results, round) => [...state, round, ...results],
      }),
    ),
  );
  expect(result).toEqual([{ state: [0, { id: 0, odd: 0 }, 1, { id: 1, odd: 1 }] }]);
});

test('a round can turn its state into rows, and filter outside rows by it', async () => {
  const result = await run((data) =>
    asRow(
      data.loop({
        rounds: 3,
        init: () => 1,
        step: (round, state) =>
          state
            .toRows((id) => [{ id }])
            .join(round.select('id'), ['id'])
            .union(
              data
                .using(state)
                .filter((row) => row.id === state.value + 1)
                .select('id'),
            ),
        update: (_, results) => total(present(results, 'id')),
      }),
    ),
  );
  expect(result).toEqual([{ state: 15 }]);
});
