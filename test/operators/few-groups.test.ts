// Several sums over few groups take a path of their own.
import { expect, test } from 'vitest';
import { count, float, int, mean, sum } from '../../src/index.js';
import { csvOf, randomInts, runOn } from '../support/run.js';
import { file } from '../support/scratch.js';

const VALUES = {
  'of very different sizes': (next) => (next(2000) - 1000) * 10 ** (next(9) - 4),
  'with nulls': (next) => (next(5) === 0 ? null : next(1000) / 10),
  'that overflow on the way': (next) => [1.5e308, -1.5e308][next(2)],
  'with an infinite one': (next) => (next(2500) === 0 ? '1e999' : next(10)),
};

test.for(Object.keys(VALUES))('values %s give what each reducer gives alone', async (kind) => {
  const next = randomInts(3);
  const rows = Array.from({ length: 5001 }, (_, id) => ({ key: id < 2 ? 9 : next(3), value: VALUES[kind](next) }));
  const reducers = { total: sum('value'), average: mean('value'), rows: count(), values: count('value') };
  const { outputs } = await runOn(file(csvOf(rows)), { key: int(), value: float().nullable() }, (data) => ({
    together: data.reduceByKey(['key'], reducers).sortBy('key'),
    ...Object.fromEntries(
      Object.entries(reducers).map(([name, each]) => [name, data.reduceByKey(['key'], { [name]: each }).sortBy('key')]),
    ),
  }));
  const alone = outputs.total.map((row, at) => ({
    ...row,
    ...outputs.average[at],
    ...outputs.rows[at],
    ...outputs.values[at],
  }));
  expect(alone).toHaveLength(4);
  expect(outputs.together).toEqual(alone);
});
