import { expect, test } from 'vitest';
import { count } from '../../src/index.js';
import { csvOf, makeRows, over, runToFiles } from '../support/run.js';
import { file } from '../support/scratch.js';

const rows = makeRows(20_000);
const run = over(rows, { partitionSize: '64KiB' });
const idsOf = async (fraction, seed, options = {}) =>
  (await run((data) => data.sample(fraction, { seed }), options)).map(({ id }) => id);

/** Four standard deviations of a binomial count. */
function expectAbout(found, trials, chance) {
  expect(Math.abs(found - trials * chance)).toBeLessThan(4 * Math.sqrt(trials * chance * (1 - chance)));
}

test.each([0.01, 0.3, 0.9])('a sample of %d keeps about that share of whole rows, in order', async (fraction) => {
  const kept = await run((data) => data.sample(fraction));
  const ids = new Set(kept.map(({ id }) => id));
  expect(kept).toEqual(rows.filter(({ id }) => ids.has(id)));
  expectAbout(kept.length, rows.length, fraction);
  expectAbout(kept.filter(({ id }) => id % 2 === 0 && ids.has(id + 1)).length, rows.length / 2, fraction ** 2);
});

test('0 keeps nothing, and 1 keeps all', async () => {
  expect(await idsOf(0, 1)).toEqual([]);
  expect(await idsOf(1, 1)).toHaveLength(rows.length);
});

test.each([2, -1, 2 ** 32 + 1])('the seeds 1 and %d draw independently', async (seed) => {
  const first = new Set(await idsOf(0.5, 1));
  expectAbout((await idsOf(0.5, seed)).filter((id) => first.has(id)).length, rows.length, 0.25);
});

test('equal rows are drawn one by one', async () => {
  const [{ kept }] = await run((data) =>
    data
      .map(() => ({ same: 1 }))
      .sample(0.2)
      .reduceByKey([], { kept: count() }),
  );
  expectAbout(kept, rows.length, 0.2);
});

test('the rows depend on neither the partitions, the spills nor the workers', async () => {
  const expected = await idsOf(0.1, 7, { partitionSize: '16MiB' });
  expect(await idsOf(0.1, 7, { partitionSize: 5000, memory: 1 })).toEqual(expected);
  const job = file(
    `import { defineJob, int } from 'millrace';
    export default defineJob({
      name: 'sample',
      inputs: { rows: { columns: { id: int() } } },
      stages: ({ rows }) => rows.sample(0.1, { seed: 7 }),
    });`,
    'job.ts',
  );
  const { files } = await runToFiles(job, { inputs: { rows: file(csvOf(rows)) }, workers: 3, partitionSize: '32KiB' });
  expect(files['result.csv']).toBe(`id\n${expected.join('\n')}\n`);
});

test.each([
  [[1.5], 'a fraction from 0 to 1'],
  [['0.5'], 'a fraction from 0 to 1'],
  [[0.5, 3], 'options such as'],
  [[0.5, { seed: 0.5 }], 'a whole number as its seed'],
])('sample(...%j) is refused', async (args, message) => {
  await expect(run((data) => data.sample(...args))).rejects.toThrow(message);
});
