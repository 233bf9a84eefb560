import { expect, test } from 'vitest';
import { approxDistinct, approxQuantile } from '../../src/index.js';
import { randomInts } from '../support/run.js';

/** Reduces the values in `pieces` parts and merges those. */
function reduce(reducer, values, pieces = 1) {
  const merged = reducer.start();
  merged.reserve(1);
  const size = Math.ceil(values.length / pieces);
  for (let from = 0; from < values.length; from += size) {
    const [part, own] = [reducer.start(), values.slice(from, from + size)];
    part.reserve(1);
    part.add(new Int32Array(own.length), [own]);
    merged.merge(new Int32Array(1), part.states(0, 1));
  }
  return { result: merged.results(0, 1)[0], state: merged.states(0, 1)[0][0] };
}

const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));

test.for([
  ['whole numbers', (n) => n],
  ['fractions', (n) => n / 1000],
  ['text', (n) => `user-${n}`],
  ['bigints', (n) => BigInt(n) << 40n],
])('approxDistinct of %s has a standard error of about 0.81%%', ([, make]) => {
  const sizes = listOf(24, (index) => Math.round(600 * 1.27 ** index));
  const errors = sizes.map(
    (size, at) =>
      reduce(
        approxDistinct('x'),
        listOf(size, (n) => make(n + at * 1e6)),
      ).result /
        size -
      1,
  );
  expect(Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length)).toBeLessThan(0.01);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.025);
});

test('approxDistinct is exact for up to 512 values, and tells them apart as keys do', () => {
  expect(
    reduce(
      approxDistinct('x'),
      listOf(2000, (n) => n % 512),
      7,
    ).result,
  ).toBe(512);
  expect(reduce(approxDistinct('x'), [0, -0, 5, new Date(5), '5', 5n, true, 'true', null]).result).toBe(6);
});

test('approxDistinct does not depend on the partitions, and takes 16 KiB', () => {
  const values = listOf(30_000, (n) => n % 20_000);
  const [whole, ...cut] = [1, 3, 100].map((pieces) => reduce(approxDistinct('x'), values, pieces));
  expect(cut.map(({ result }) => result)).toEqual([whole.result, whole.result]);
  expect(whole.state.byteLength).toBe(16_384);
});

const next = randomInts(1);
const uniform = () => next(2 ** 30) / 2 ** 30;

test.for([
  ['even values', () => uniform() * 100, (value) => value * 0.001],
  [
    'sizes a billion times apart, of both signs',
    (n) => 1e9 ** uniform() * (-1) ** n,
    (value) => Math.abs(value) * 0.01,
  ],
  ["a day's times, and a stray 0", (n) => n && 1.7e12 + next(86_400_000), () => 30_000],
  ['few different values', () => next(4096) / 7, () => 0],
])('approxQuantile of %s is near, however they are cut', ([, make, tolerance]) => {
  const values = listOf(20_001, make);
  const rising = Float64Array.from(values).sort();
  for (const rank of [0, 200, 10_000, 19_800, 20_000]) {
    const { result, state } = reduce(approxQuantile('x', rank / 20_000), values);
    expect(Math.abs(result - rising[rank])).toBeLessThanOrEqual(tolerance(rising[rank]));
    expect(state.counts.size).toBeLessThanOrEqual(4096);
    if (rank === 200) expect(reduce(approxQuantile('x', 0.01), values.toReversed(), 9).result).toBe(result);
  }
});
