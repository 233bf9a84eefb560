import { expect, test } from 'vitest';
import { Packer, SpanEncoder } from '../../../src/data/batch/packer.js';
import { StringCache } from '../../../src/data/batch/string-cache.js';
import { TextVector } from '../../../src/data/batch/vector.js';
import { Dictionary } from '../../../src/data/kernel/dictionary.js';
import { heap, Scratch } from '../../../src/data/kernel/heap.js';
import { KeyCache } from '../../../src/operators/aggregate/key-cache.js';
import { randomInts } from '../../support/run.js';

function vectorOf(values) {
  if (values.some((value) => typeof value === 'string'))
    return new TextVector(new SpanEncoder().encodeStrings(values), new StringCache());
  const numbers = new Scratch().f64(values.length);
  numbers.set(values.map((value) => value ?? Number.NaN));
  return numbers;
}

/** Checks the codes of batches of rows against a Map's, and returns the share of rows that needed the dictionary. */
function missedShare(batches, clearAt = -1) {
  heap.reset();
  const [dictionary, packer] = [new Dictionary(), new Packer()];
  let missed = 0;
  const cache = new KeyCache({}, batches[0][0].length, (columns, count) => {
    missed += count;
    return dictionary.intern(packer.keys(columns, count));
  });
  const known = new Map();
  batches.forEach((rows, index) => {
    if (index === clearAt) for (const each of [known, dictionary, cache]) each.clear();
    const columns = rows[0].map((_, column) => vectorOf(rows.map((row) => row[column])));
    const expected = rows
      .map((row) => JSON.stringify(row))
      .map((key) => known.get(key) ?? known.set(key, known.size).size - 1);
    expect(Array.from(cache.codesOf(columns, rows.length)).join()).toBe(expected.join());
  });
  return missed / batches.flat().length;
}

function batchesOf(count, pools, seed = 1) {
  const next = randomInts(seed);
  return Array.from({ length: count }, () =>
    Array.from({ length: 300 + next(700) }, () => pools.map((pool) => pool[next(pool.length)])),
  );
}

const range = (length, make = (index) => index) => Array.from({ length }, (_, index) => make(index));
const WHOLE = [0, -0, 1, -1, 2 ** 31 - 1, -(2 ** 31)];
const NUMBERS = [...WHOLE, null, 0.5, 2 ** 32, 2 ** 32 + 1, 1.7e12, 1e300];
/** Each looks like the padding of another, or differs from it only at the end. */
const texts = (longest) => [
  null,
  '',
  ...range(longest, (index) => 'a'.repeat(index + 1)),
  ...range(longest, (index) => `${'a'.repeat(index)}b`),
  ...range(longest - 1, (index) => `a${'\x01'.repeat(index + 1)}`),
];

test.each([
  ['a number', [NUMBERS]],
  ['two whole numbers', [WHOLE, WHOLE]],
  ['two numbers', [NUMBERS, NUMBERS]],
  ['three numbers', [WHOLE, NUMBERS, [1, 2]]],
  ['five whole numbers', range(5, () => [0, -0, 7])],
  ['short text', [texts(7)]],
  ['longer text', [texts(15)]],
  ['long text', [texts(31)]],
  ['two texts', [texts(3), texts(3)]],
  ['text and a number', [texts(15), [1, 0.5]]],
])('keys of %s get the codes of the dictionary, mostly without it', (_, pools) => {
  expect(missedShare(batchesOf(12, pools), 6)).toBeLessThan(0.1);
});

test.each([
  ['a few texts are too long', [[...range(200, String), ...texts(40).slice(36, 42)]]],
  ['most texts are too long', [range(50, (index) => `${'x'.repeat(40)}${index}`)]],
  [
    'a few numbers are not whole',
    [
      [...range(60), 0.5, 1.5, null],
      [1, 2],
    ],
  ],
  [
    'a number has the bytes that mark a misfit',
    [
      [0xfbfcfdfe | 0, ...range(60), 0.5],
      [1, 2],
    ],
  ],
  ['there are too many columns', range(9, () => [0, 1])],
])('codes are right where %s', (_, pools) => {
  expect(missedShare(batchesOf(6, pools))).toBeGreaterThan(0);
});

test.each([
  ['numbers', [NUMBERS]],
  ['text and a number', [texts(15), NUMBERS]],
  ['text that is now and then too long', [[...texts(7), ...texts(40).slice(38, 42)]]],
])('runs of equal %s get the codes of the dictionary', (_, pools) => {
  const next = randomInts(2);
  const inRuns = (rows) => rows.slice(0, 90).flatMap((row) => new Array(1 + next(40)).fill(row));
  expect(missedShare(batchesOf(8, pools).map(inRuns))).toBeLessThan(0.3);
});

test('a column may change its type, and its values their length', () => {
  const sameBytes = Buffer.from('abcdefg\x07').readDoubleLE();
  const pools = [['abcdefg'], [sameBytes], texts(7), texts(31), NUMBERS, texts(7)];
  expect(missedShare(pools.flatMap((pool, seed) => batchesOf(2, [pool], seed)))).toBeLessThan(0.1);
});

test('the table grows, and gives way when the keys outgrow it', () => {
  expect(missedShare(batchesOf(400, [range(60_000)]))).toBeLessThan(0.25);
  expect(missedShare(batchesOf(300, [range(1e6)]))).toBeGreaterThan(0.9);
});
