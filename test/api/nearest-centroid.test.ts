import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nearestCentroid } from '../../src/index.js';
import { randomInts } from '../support/run.js';

function plainNearest(centroids, point) {
  const distances = centroids.map((centroid) =>
    centroid.reduce((sum, x, at) => sum + (x - point[at]) * (x - point[at]), 0),
  );
  return distances.indexOf(Math.min(...distances));
}

test.each([
  ['with many ties', fc.integer({ min: -1, max: 1 })],
  ['with ties that rounding decides', fc.integer({ min: -3, max: 3 }).map((tenths) => tenths / 10)],
  ['of any size', fc.double({ noNaN: true, noDefaultInfinity: true })],
])('two searches in turn give the answers of a plain loop, on coordinates %s', (_, coordinate) => {
  const cases = fc.integer({ min: 1, max: 12 }).chain((length) => {
    const points = fc.array(fc.array(coordinate, { minLength: length, maxLength: length }), {
      minLength: 1,
      maxLength: 30,
      size: 'max',
    });
    return fc.tuple(points, points);
  });
  const property = fc.property(cases, ([some, others]) => {
    const [amongSome, amongOthers] = [some, others].map(nearestCentroid);
    for (const point of [...some, ...others])
      expect([amongSome(point), amongOthers(point)]).toEqual([plainNearest(some, point), plainNearest(others, point)]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([1e-12, 1e-9, 1, 1e14, 1e16])('points all but halfway between centroids %d apart are told apart', (unit) => {
  const next = randomInts(1);
  for (const [dimensions, offset] of [
    [4, 0],
    [35, 0],
    [35, 1000],
    [300, 0],
  ]) {
    const centroids = Array.from({ length: 50 }, () =>
      Array.from({ length: dimensions }, () => (offset + next(1e6) / 1e6) * unit),
    );
    const points = centroids.flatMap((from) => {
      const others = centroids.filter((other) => other !== from);
      const to = others[plainNearest(others, from)];
      const shares = [0, 1e-15, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-3].flatMap((lead) => [0.5 + lead, 0.5 - lead]);
      return shares.map((share) => from.map((x, at) => x + (to[at] - x) * share));
    });
    expect(points.map(nearestCentroid(centroids))).toEqual(points.map((point) => plainNearest(centroids, point)));
  }
});

test('centroids can outgrow the first page of memory', () => {
  const nearest = nearestCentroid(Array.from({ length: 5000 }, (_, index) => new Float64Array(20).fill(index)));
  expect([0, 2500.5, 9999].map((x) => nearest(new Array(20).fill(x)))).toEqual([0, 2500, 4999]);
});

test('no centroids, and points of another length, are refused', () => {
  expect(() => nearestCentroid([])).toThrow('at least one');
  expect(() => nearestCentroid([[1, 2]])([1])).toThrow('both 2 and 1');
});
