import { readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { progressLine } from '../../src/cli/progress.js';
import { heap } from '../../src/data/kernel/heap.js';
import { count, counter, defineJob, int, max, sum, text, timestamp } from '../../src/index.js';
import { bag, COLUMNS, csvOf, makeRows, over, runOn, runToFiles, sorted } from '../support/run.js';
import { file, folder } from '../support/scratch.js';

const rows = makeRows(100);
const path = file(csvOf(rows));
const run = over(rows, {});
const hidden = (fn) => fn.bind(null);
const ids = (data) => data.select('id');
const addOne = (state) => state.derive({ id: (row) => row.id + 1 });
const roundsOf = ({ stages }) => stages.filter(({ name }) => name === 'iterate round').length;

test.each([0, 1, 3])('%i rounds apply the step as often, and keep the order', async (rounds) => {
  const result = await run((data) => data.iterate({ rounds, step: addOne }), { partitionSize: 500 });
  expect(result).toEqual(rows.map((row) => ({ ...row, id: row.id + rounds })));
});

test('the loop ends after the first round with no change, and gives what that round gave', async () => {
  const changed = (next, previous) => next.join(previous, ['id'], { how: 'anti' }).filter((row) => row.id < 104);
  const { outputs, stats } = await runOn(path, COLUMNS, (data) =>
    ids(data).iterate({ rounds: 10_000, step: addOne, changed }),
  );
  expect(outputs.result).toEqual(rows.map(({ id }) => ({ id: id + 5 })));
  expect(roundsOf(stats)).toBe(5);
});

test('a state that stays empty ends the loop', async () => {
  const step = (state) => addOne(state).filter((row) => row.id < 3);
  expect(await run((data) => data.iterate({ rounds: Number.MAX_SAFE_INTEGER, step }))).toEqual([]);
});

describe.each([{}, { maxTableBytes: 0 }])('with %j, it equals its steps written out:', (extras) => {
  const other = (data) => data.filter((row) => row.id % 7 > 0).map((row) => ({ id: row.id, to: row.id * 2 }));
  const follow = (pairs) => pairs.map((row) => ({ id: row.to ?? row.id + 1 }));
  const STEPS = {
    ...Object.fromEntries(
      ['inner', 'left', 'right', 'full'].flatMap((how) => [
        [`${how} join from the state`, (state, data) => follow(state.join(other(data), ['id'], { how }))],
        [`${how} join to the state`, (state, data) => follow(other(data).join(state, ['id'], { how }))],
      ]),
    ),
    'an anti join to the state': (state, data) => ids(data).join(addOne(state), ['id'], { how: 'anti' }),
    'a union with outside rows': (state, data) => ids(data).take(2).union(addOne(state)),
    'a sort': (state) => addOne(state.sortBy('-id').take(5)),
    'a state that empties': (state) => addOne(state).filter((row) => row.id < 2),
    'a step that ignores its state': (_, data) => ids(data).take(3),
    'a broadcast of the round': (state, data) => {
      const top = state.reduceByKey([], { id: max('id') }).broadcast();
      return ids(data.using(top).filter((row) => row.id < top.value[0].id));
    },
    'a loop that does not depend on the state': (state, data) =>
      state.union(ids(data).take(1).iterate({ rounds: 2, step: addOne })),
  };

  test.each(Object.keys(STEPS))('%s', async (name) => {
    const stages = (data) => {
      const [first, step] = [ids(data).take(10), (state) => STEPS[name](state, data)];
      return { looped: first.iterate({ rounds: 3, step }), written: step(step(step(first))) };
    };
    const { looped, written } = await run(stages, {}, extras);
    expect(bag(looped)).toEqual(bag(written));
  });
});

test('one loop follows another, and the rows that only changed() read join the result', async () => {
  const result = await run((data) => {
    const sortedIds = ids(data).sortBy('id');
    const changed = (next) => next.join(sortedIds, ['id']);
    const last = ids(data).take(1).iterate({ rounds: 2, step: addOne }).iterate({ rounds: 3, step: addOne, changed });
    return sortedIds.join(last, ['id'], { how: 'semi' });
  });
  expect(result).toEqual([{ id: 5 }]);
});

test('a broadcast from before the loop reaches its rounds and the steps after it', async () => {
  const result = await run((data) => {
    const all = data.broadcast();
    const grow = (state) => state.map((row) => ({ id: row.id + all.value.length }));
    return grow(ids(data).take(1).using(all).iterate({ rounds: 2, step: grow }));
  });
  expect(result).toEqual([{ id: 300 }]);
});

describe('what does not change', () => {
  const seen = counter('seen');
  const joining = (join) => (data) =>
    ids(data)
      .take(2)
      .iterate({
        rounds: 4,
        step(state) {
          const outside = ids(data.filter(() => seen.add() ?? true));
          return join(state, outside).join(state.distinct(), ['id']).take(2);
        },
      });

  test.each(['inner', 'left', 'right', 'semi'])('is computed and shuffled once in a join that is %s', async (how) => {
    const matched = (pairs) => pairs.filter((row) => row.id < 2);
    for (const join of [(a, b) => matched(a.join(b, ['id'], { how })), (a, b) => matched(b.join(a, ['id'], { how }))]) {
      const { stats } = await runOn(path, COLUMNS, joining(join), {}, { maxTableBytes: 0 });
      expect([stats.rows, stats.counters.seen, roundsOf(stats)]).toEqual([100, 100, 4]);
      expect(stats.stages.filter(({ round, rowsOut }) => round !== undefined && rowsOut > 10)).toEqual([]);
    }
  });

  test('is indexed once if it is small', async () => {
    const keep = vi.spyOn(heap, 'keep');
    onTestFinished(() => keep.mockRestore());
    await run(joining((state, outside) => outside.join(state, ['id']).distinct()));
    // The other join's table is new in each round.
    expect(keep).toHaveBeenCalledTimes(1 + 4);
  });
});

test('temporary files do not pile up, and progress names the round', async () => {
  const [tempDir, files, lines] = [folder(), [], new Set()];
  const onProgress = (progress) => {
    lines.add(progressLine(progress, 1));
    if (progress.round !== undefined) files[progress.round] = readdirSync(tempDir, { recursive: true }).length;
  };
  const step = (state) => addOne(state).distinct().sortBy('id');
  const stages = (data) => ids(data).iterate({ rounds: 20, step, changed: (next, previous) => next.union(previous) });
  await runOn(path, COLUMNS, stages, { memory: 1, tempDir, onProgress });
  expect(files[1]).toBeGreaterThan(1);
  expect(files.slice(1)).toEqual(Array(19).fill(files[1]));
  expect([...lines].join('\n')).toContain('iterate round (round 20)');
});

describe('types', () => {
  const written = async (step, rounds) => {
    const columns = { a: timestamp(), b: int(), c: int() };
    const job = defineJob({
      name: 'test',
      inputs: { data: { columns } },
      stages: ({ data }) => data.iterate({ rounds, step }),
    });
    return (await runToFiles(job, { inputs: { data: file('a,b,c\n1970-01-02,3,5\n') } })).files['result.csv'];
  };

  test('that every round keeps stay, in the order of the first columns', async () => {
    expect(await written((state) => state.select('c', 'b', 'a'), 2)).toBe('a,b,c\n1970-01-02T00:00:00.000Z,3,5\n');
  });

  test('that only the first rounds have are not relied on', async () => {
    const shift = (state) => state.map((row) => ({ a: row.b, b: row.c, c: row.c / 2 }));
    expect(await written(shift, 3)).toBe('a,b,c\n2.5,1.25,0.625\n');
  });
});

test("a step's columns may be hidden from the planner", async () => {
  const step = (state) => state.map(hidden((row) => ({ tag: row.tag, id: row.id * 2 })));
  const result = await run((data) => data.select('id', 'tag').iterate({ rounds: 2, step }).sortBy('-id'));
  expect(result).toEqual(sorted(rows, '-id').map(({ id, tag }) => ({ id: id * 4, tag })));
});

const once = (step, changed?) => (data) => ids(data).iterate({ rounds: 1, step, changed });
const counting = { rounds: 1, init: () => 0, step: (all) => all.reduceByKey([], { n: count() }), update: () => 0 };

test.each([
  ['other columns', once((state) => state.reduceByKey([], { n: sum('id') })), /it drops "id" and adds "n"/],
  ['a hidden new column', once((state) => state.map(hidden((row) => ({ ...row, n: 1 })))), /it adds "n"/],
  ['a hidden lost column', once((state) => state.map(hidden(() => ({})))), /it drops "id"/],
  ['another type', once((state) => state.cast({ id: text() })), /int\(\) before the step and text\(\) after/],
  ['another kind', once((state) => state.derive({ id: (row) => `${row.id}` })), /keeps the kind of "id"/],
  ['unknown first columns', (data) => data.map(hidden((row) => row)).iterate({ rounds: 1, step: ids }), /select\(\)/],
  ['a step with no result', once(() => {}), /iterate: step\(\) needs a dataset/],
  ['a changed that gives a boolean', once(ids, () => true), /iterate: changed\(\) needs a dataset/],
  ['an iterate inside', once(once(ids)), /inside another/],
  ['a loop inside', once((state) => state.using(state.loop(counting))), /inside another/],
  ['a loop outside', (data) => data.using(data.loop({ ...counting, step: once(ids) })), /inside another/],
  [
    'rows that leave their round',
    (data) => {
      const leaked = [];
      return once((state) => leaked.push(state) && state)(data).union(leaked[0]);
    },
    /from inside a loop/,
  ],
])('it refuses %s', (_, stages, message) => expect(run(stages)).rejects.toThrow(message));
