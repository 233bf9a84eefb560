import { expect, test } from 'vitest';
import * as m from '../../src/index.js';
import { COLUMNS, csvOf, groupsOf, makeRows, over, present, runOn, sorted, total } from '../support/run.js';
import { file } from '../support/scratch.js';

const rows = makeRows(600);
const run = over(rows);
const ids = m.defineReducer({
  init: () => [],
  add: (all, row) => [...all, Object.values(row).join()],
  merge: (all, later) => [...all, ...later],
});

const reducers = () => ({
  total: m.sum((row) => row.value && row.value * row.id),
  odd: m.count().where((row) => row.id % 2 === 1),
  guarded: m
    .sum((row) => row.tag.length)
    .where((row) => row.tag !== null)
    .where((row) => row.tag.length > 1),
  tags: m.collect('tag').where((row) => row.value > 10),
  none: m.max('value').where(() => false),
  own: ids.where((row) => row.id < 20),
  first: m.first('tag'),
  last: m.last('value').where((row) => row.id < 300),
  lowest: m.minBy('id', 'value'),
  highest: m.maxBy('value', (row) => row.tag),
});

function expected(group) {
  const valued = group.filter((row) => row.value !== null);
  return {
    key: group[0].key,
    total: total(valued.map((row) => row.value * row.id)),
    odd: group.filter((row) => row.id % 2 === 1).length,
    guarded: total(
      present(group, 'tag')
        .map((tag) => tag.length)
        .filter((length) => length > 1),
    ),
    tags: present(
      valued.filter((row) => row.value > 10),
      'tag',
    ),
    none: null,
    own: group.filter((row) => row.id < 20).map((row) => Object.values(row).join()),
    first: present(group, 'tag')[0],
    last: valued.findLast((row) => row.id < 300).value,
    lowest: sorted(valued, 'value')[0].id,
    highest: sorted(valued, '-tag')[0].value,
  };
}

test('functions, conditions and picks give what plain loops do', async () => {
  const wanted = sorted(groupsOf(rows, 'key').map(expected), 'key');
  expect(await run((data) => data.reduceByKey(['key'], reducers()).sortBy('key'))).toEqual(wanted);
  const windowed = await run((data) =>
    data.reduceByWindow({ time: 'id', size: 'all' }, ['key'], reducers()).sortBy('key'),
  );
  expect(windowed).toEqual(wanted.map((row) => ({ window_start: 0, ...row })));
});

test('windows that differ only in their conditions do not share states', async () => {
  const countOf = (data, holds) =>
    data.reduceByWindow({ time: 'id', size: 600, slide: 600 }, [], { n: m.count().where(holds) });
  const { a, b } = await run((data) => ({
    a: countOf(data, (row) => row.id < 5),
    b: countOf(data, (row) => row.id < 9),
  }));
  expect([a[0].n, b[0].n]).toEqual([5, 9]);
});

test('mistakes are named', async () => {
  const reduce = (n) => run((data) => data.reduceByKey([], { n }));
  await expect(reduce(m.sum((row) => row.valeu))).rejects.toThrow(/column "valeu".*Did you mean "value"/);
  await expect(reduce(m.sum((row) => row.id > 1))).rejects.toThrow(/sum\(a function\) needs numbers, but met/);
  await expect(reduce(m.sum('tag').where(() => true))).rejects.toThrow(/cannot take the sum of "tag"/);
  await expect(reduce(m.sum((row) => row.tag.length))).rejects.toThrow(/line \d+/);
});

test('a count of a true-or-false function counts both, and warns', async () => {
  const stages = (data) => data.reduceByKey([], { n: m.count((row) => row.id < 5) });
  const { outputs, warnings } = await runOn(file(csvOf(rows)), COLUMNS, stages);
  expect(outputs.result).toEqual([{ n: 600 }]);
  expect(warnings).toEqual([expect.stringMatching(/counts false as a value in "n".*count\(\)\.where\(fn\)/)]);
});
