import { expect, test } from 'vitest';
import { count, countDistinct, float, int } from '../../src/index.js';
import { groupsOf, present, randomInts, runOn } from '../support/run.js';
import { file } from '../support/scratch.js';

test.for(['8KiB', '1MiB'])('numbers are counted as a Set would, in partitions of %s', async (partitionSize) => {
  const next = randomInts(1);
  const rows = Array.from({ length: 40_000 }, () => ({
    key: next(2) && next(5000),
    value: next(20) ? [0, -0, next(9000), next(50) / 8, 2 ** 40 + next(50)][next(5)] : null,
  }));
  const path = file(
    `key,value\n${rows.map(({ key, value }) => `${key},${Object.is(value, -0) ? '-0' : (value ?? '')}\n`).join('')}`,
  );
  const stages = (data) => data.reduceByKey(['key'], { n: countDistinct('value'), rows: count() }).sortBy('key');
  const { outputs } = await runOn(path, { key: int(), value: float().nullable() }, stages, { partitionSize });
  const expected = groupsOf(rows, 'key').map((group) => ({
    key: group[0].key,
    n: new Set(present(group, 'value')).size,
    rows: group.length,
  }));
  expect(outputs.result).toEqual(expected.sort((a, b) => a.key - b.key));
});
