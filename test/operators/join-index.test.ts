// Each kind of index that a join's table can get, against nested loops.
import { expect, test } from 'vitest';
import { execute } from '../../src/engine/driver/execute.js';
import { defineJob, float, int } from '../../src/index.js';
import { bag, csvOf, randomInts } from '../support/run.js';
import { file } from '../support/scratch.js';

const KEYS = {
  'whole and close': (n) => n - 300,
  'whole and far apart': (n) => (n - 300) * 3_000_017,
  'at the top of 32 bits': (n) => 2 ** 31 - 1 - n,
  'at the bottom of 32 bits': (n) => n - 2 ** 31,
  'past 32 bits': (n) => n + 2 ** 32,
  fractions: (n) => n / 4,
};
/** Numbers that are no key, but whose low bits or whole part are one. */
const nearMisses = (key) => [key + 0.25, key + 2 ** 32, key - 2 ** 32, key + 2 ** 52, null];

const cases = Object.keys(KEYS).flatMap((kind) =>
  ['inner', 'left'].flatMap((how) => [0, undefined].map((maxTableBytes) => [kind, how, maxTableBytes])),
);

test.for(cases)('keys that are %s, in a %s join with tables of up to %s bytes', async ([kind, how, maxTableBytes]) => {
  const [keyOf, next] = [KEYS[kind], randomInts(1)];
  // One key has more partners than a batch has rows.
  const right = Array.from({ length: 3000 }, (_, b) => ({ key: keyOf(b < 2200 ? 700 : next(600)), b }));
  const keys = [keyOf(700), ...Array.from({ length: 2500 }, () => keyOf(next(650))), ...nearMisses(right[2500].key)];
  const left = keys.map((key, a) => ({ key, a, padding: 'the larger input looks its rows up' }));
  const job = defineJob({
    name: 'test',
    inputs: {
      left: { columns: { key: float().nullable(), a: int() } },
      right: { columns: { key: float(), b: int() } },
    },
    stages: ({ left, right }) => ({
      numbers: left.join(right, ['key'], { how }).select('a', 'b'),
      values: left
        .derive({ key: (row) => (row.a % 500 === 7 ? 'text' : row.key) })
        .join(right, ['key'], { how })
        .select('a', 'b'),
    }),
  });
  const inputs = { left: file(csvOf(left)), right: file(csvOf(right)) };
  const { outputs } = await execute(job, { inputs, workers: 0, partitionSize: 32_768 }, { maxTableBytes });
  const expected = (matches) =>
    left.flatMap(({ key, a }) => {
      const partners = right.filter((row) => row.key === key && matches(a)).map(({ b }) => ({ a, b }));
      return partners.length > 0 || how === 'inner' ? partners : [{ a, b: null }];
    });
  expect(bag(outputs.numbers)).toEqual(bag(expected(() => true)));
  expect(bag(outputs.values)).toEqual(bag(expected((a) => a % 500 !== 7)));
});
