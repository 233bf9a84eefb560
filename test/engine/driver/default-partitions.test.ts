// A file large enough for the driver to choose its partitions. Its rows are long, so that they are few.
import { appendFileSync, statSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { groupsOf, runToFiles } from '../../support/run.js';
import { file } from '../../support/scratch.js';

const MIB = 2 ** 20;
const PADDING = 'x'.repeat(4000);
/** Sums of tenths depend on where the partitions are cut, so equal bytes mean equal cuts. */
const ROWS = Array.from({ length: 54_000 }, (_, id) => ({ id, many: id % 5000, few: id % 7, value: (id % 997) / 10 }));

const path = file('id,many,few,value,padding\n');
const job = file(
  `import { count, defineJob, float, int, param, sum } from 'millrace';
   export default defineJob({
     name: 'totals',
     inputs: { rows: { columns: { id: int(), many: int(), few: int(), value: float() } } },
     params: { key: param.choice(['many', 'few']) },
     stages: ({ rows }, { key }) =>
       rows.reduceByKey([key], { rows: count(), ids: sum('id'), total: sum('value') }).sortBy(key),
   });`,
  'job.ts',
);

beforeAll(() => {
  for (let start = 0; start < ROWS.length; start += 1000) {
    const lines = ROWS.slice(start, start + 1000).map((row) => `${Object.values(row)},${PADDING}\n`);
    appendFileSync(path, lines.join(''));
  }
  expect(statSync(path).size).toBeGreaterThan(192 * MIB);
});

/** The result, and the size of each partition but the last, to the nearest MiB. */
async function totalsBy(key, options) {
  const { files, stats } = await runToFiles(job, { inputs: { rows: path }, params: { key }, ...options });
  const { tasks } = stats.stages.find(({ kind }) => kind === 'map');
  return { csv: files['result.csv'], sizes: tasks.slice(0, -1).map(({ bytesIn }) => Math.round(bytesIn / MIB)) };
}

function expectTotals(csv, key) {
  const sumOf = (group, name) => group.reduce((total, row) => total + row[name], 0);
  const [header, ...lines] = csv.trimEnd().split('\n');
  expect(header).toBe(`${key},rows,ids,total`);
  expect(lines.map((line) => line.split(',').map(Number))).toEqual(
    groupsOf(ROWS, key).map((group) => [
      group[0][key],
      group.length,
      sumOf(group, 'id'),
      expect.closeTo(sumOf(group, 'value'), 6),
    ]),
  );
}

test.each([
  // An eighth of the file is 26 MiB, and a 64th is 3 MiB.
  ['many', 'grow to an eighth of the file', [2, 3, ...Array(7).fill(26)]],
  ['few', 'stay at a 64th of it', [2, ...Array(63).fill(3)]],
])('with %s keys, partitions after the probe %s, on any number of workers', async (key, _, sizes) => {
  const alone = await totalsBy(key, { workers: 0 });
  expect(alone.sizes).toEqual(sizes);
  expectTotals(alone.csv, key);
  for (const workers of [1, 3]) expect(await totalsBy(key, { workers })).toEqual(alone);
});

test('a size that is given is kept, even if it is the default and the keys are many', async () => {
  const { csv, sizes } = await totalsBy('many', { partitionSize: '16MiB' });
  expect(sizes).toEqual(Array(12).fill(16));
  expectTotals(csv, 'many');
});
