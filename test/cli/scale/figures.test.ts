import { describe, expect, test } from 'vitest';
import { configurations, defaultWorkerCounts, interleaved } from '../../../src/cli/commands/scale/schedule.js';
import { serialFraction } from '../../../src/cli/commands/scale/timings.js';
import { study, trial } from './helpers.js';

test.each([
  [1, [1, 2]],
  [2, [1, 2]],
  [6, [1, 2, 4, 6]],
  [16, [1, 2, 4, 8, 16]],
])('the default counts for %i cores are %j', (cores, counts) => {
  expect(defaultWorkerCounts(cores)).toEqual(counts);
});

test('configurations are sorted, and each is there once', () => {
  expect(configurations([10, 2, 2], [9, 8]).map(Object.values).join(' ')).toBe('2,8 10,8 2,9 10,9');
});

test('each round starts one further on', () => {
  expect(interleaved([...'abc'], 3).reduce((order, { item }) => order + item, '')).toBe('abcbcacab');
});

test.each([1, 2, 4])("the serial fraction inverts Amdahl's law from a baseline of %i", (baseline) => {
  const time = (workers) => 0.2 + 0.8 / workers;
  expect(serialFraction(time(baseline) / time(8), 8, baseline)).toBeCloseTo(0.2, 12);
  expect(serialFraction(1, baseline, baseline)).toBeNull();
});

test('figures come from the middle runs', () => {
  const runs = [990, 390, 590, 290].map((time) => trial([[time]]));
  const [one, two, four] = study([...runs, trial([[302.5], [1]]), trial([[490], [1], [1], [1]])]).timings;
  expect(one).toMatchObject({ median: 500, min: 300, max: 1000, spread: 1.4, speedup: 1, peakMemory: 990e6 });
  expect(one).toMatchObject({ rowsPerSecond: 2000, bytesPerSecond: 16_000, phases: { startup: 10, map: 490 } });
  expect(two).toMatchObject({ speedup: 1.6, efficiency: 0.8, serialFraction: expect.closeTo(0.25), aboveCores: false });
  expect(four).toMatchObject({ speedup: 1, efficiency: 0.25, serialFraction: 1, aboveCores: true });
});

describe('the limit', () => {
  const one = (options = {}) => trial([[500, 500]], options);
  const two = (options = {}) => trial([[500], [500]], options);
  const sequential = two();
  sequential.stats.stages[0].tasks[1].start += 500;
  sequential.stats.stages[0].time = sequential.stats.phases.map = 1000;
  sequential.stats.time = 1010;

  test.each([
    ['more workers', [one(), two()], /number of workers: 2 are 1.98 times as fast as 1/],
    ['a small input', [one({ startup: 2000 }), two({ startup: 2000 })], /start-up, which takes 80%/],
    ['start-up', [one({ startup: 400 }), two({ startup: 400 })], /start-up, which takes 44%/],
    ['the writer', [one({ write: 400 }), two({ write: 400 })], /writing the results, which takes 44%/],
    ['one task', [trial([[1000]]), trial([[1000], []])], /"read rows", which has only 1 task/],
    ['skew', [one(), trial([[900], [100]])], /one task has 90% of the work/],
    ['tasks in turn', [one(), sequential], /ran one at a time/],
    ['contention', [one(), trial([[800], [800]])], /take 60% longer on 2 workers than on 1/],
    ['noise', [one(), trial([[2000]]), two()], /differ by up to 66%, so this is uncertain/],
    ['a lone count', [one()], /only with two worker counts/],
    ['counts above the cores', [one(), two(), trial([[900], [900], [900]])], /2 are 1.98 times/],
    [
      'the best partition size',
      [one({ partitionSize: 1 }), trial([[900], [100]], { partitionSize: 1 }), one(), two()],
      /2 are 1.98 times/,
    ],
  ])('tells of %s', (_, runs, sentence) => {
    expect(study(runs).limit).toMatch(sentence);
  });
});
