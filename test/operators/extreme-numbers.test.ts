import { expect, test } from 'vitest';
import { correlation, float, mean, quantile, sum, variance } from '../../src/index.js';
import { runOn, shuffled } from '../support/run.js';
import { file } from '../support/scratch.js';

const HUGE = 2 ** 1023;
const median = quantile('v', 0.5);

test.for([
  [median, [-Infinity, 3], -Infinity],
  [median, [3, Infinity], Infinity],
  [median, [Infinity, Infinity], Infinity],
  [median, [-Infinity, Infinity], null],
  [median, [-Infinity, 3, Infinity], 3],
  [median, [-1e308, 1e308], 0],
  [quantile('v', 0.75), [-HUGE, HUGE], HUGE / 2],
  [sum('v'), [HUGE, HUGE, -HUGE, -HUGE], 0],
  [sum('v'), [HUGE, HUGE, -HUGE], HUGE],
  [sum('v'), [HUGE, 1, -HUGE], 1],
  [sum('v'), [-HUGE, -HUGE], -Infinity],
  [sum('v'), [HUGE, HUGE, -Infinity], -Infinity],
  [sum('v'), [Infinity, 1, -Infinity], null],
  [mean('v'), [HUGE, HUGE, HUGE, HUGE], HUGE],
  [mean('v'), [1, Infinity], Infinity],
  [variance('v'), [HUGE, HUGE, HUGE], 0],
  [variance('v'), [HUGE, -HUGE, 0, 1], Infinity],
  [variance('v'), [HUGE, -HUGE, Infinity, 1], null],
  [correlation('v', 'sign'), [-1e200, 1e200], null],
  [correlation('v', 'sign'), [-1, 1, Infinity], null],
] as const)('case %# is the same in any order and any partitions', async ([reducer, values, expected]) => {
  for (let seed = 0; seed < 3; seed++) {
    const lines = (seed === 0 ? values : shuffled(values, seed * 7919)).map(
      (v) => `${v},${Math.sign(v)},${'x'.repeat(600)}\n`,
    );
    const path = file(`v,sign,padding\n${lines.join('')}`);
    for (const partitionSize of [1024, 1536, '1MiB']) {
      const stages = (rows) => rows.reduceByKey([], { result: reducer });
      const { outputs } = await runOn(path, { v: float(), sign: float() }, stages, { partitionSize });
      expect(outputs.result).toEqual([{ result: expected }]);
    }
  }
});
