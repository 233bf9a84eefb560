import { expect, test } from 'vitest';
import { defineJob, max, min } from '../../src/index.js';
import { checkJob, testJob } from '../../src/testing/index.js';
import { COLUMNS, makeRows } from '../support/run.js';

const jobOf = (stages) =>
  defineJob({ name: 'test', inputs: { rows: { columns: COLUMNS } }, stages: ({ rows }) => stages(rows) });
const rows = makeRows(60);

test('a broadcast brings along those that its views read', async () => {
  const job = jobOf((data) => {
    const [low, high] = [min, max].map((end) => data.reduceByKey([], { id: end('id') }).broadcast());
    const width = low.using(high).map(([{ id }]) => high.value[0].id - id);
    return {
      rows: width.toRows((id) => [{ id }]),
      last: data
        .using(width)
        .filter((row) => row.id === width.value)
        .select('id'),
    };
  });
  expect(await checkJob(job, { rows })).toEqual({ rows: [{ id: 59 }], last: [{ id: 59 }] });
});

test('a derive that reads its sibling is told what to do', () =>
  expect(
    testJob(
      jobOf((data) => data.derive({ a: () => 1, b: (row) => row.a })),
      { rows },
    ),
  ).rejects.toThrow('Derive "b" in a second derive()'));

test('min and max agree with sortBy on mixed types', async () => {
  const job = jobOf((data) => {
    const mixed = data.take(4).map((row) => ({ value: [true, 5n, 'a', 7][row.id] }));
    return { sorted: mixed.sortBy('value'), ends: mixed.reduceByKey([], { min: min('value'), max: max('value') }) };
  });
  const sorted = [7, 'a', true, 5n].map((value) => ({ value }));
  expect(await testJob(job, { rows })).toEqual({ sorted, ends: [{ min: 7, max: 5n }] });
});
