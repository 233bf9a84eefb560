import { describe, expect, test } from 'vitest';
import { fuzzOnce } from '../../../scripts/fuzz/reader-fuzz.js';
import { divideMemory } from '../../../src/engine/driver/budget.js';
import { collect, count, countDistinct, int, quantile, text } from '../../../src/index.js';
import { runOn } from '../../support/run.js';
import { file, folder } from '../../support/scratch.js';

const MiB = 2 ** 20;
const PAIR = { id: int(), note: text() };
const countRows = (rows) => rows.reduceByKey([], { rows: count() });
const plainRows = (length) => '1,plain\n'.repeat(length);

describe.each([1000, '16MiB'])('with partitions of %s', (partitionSize) => {
  const run = (content, options) =>
    runOn(file(content), PAIR, countRows, { partitionSize, onBadRow: 'skip', ...options });

  test('a record over the limit is refused with its line, until the limit is raised', async () => {
    const content = `id,note\n${plainRows(500)}2,${'x'.repeat(5000)}\n${plainRows(500)}`;
    await expect(run(content, { maxRecordSize: 5001 })).rejects.toThrow(
      /line 502: the record is longer than .* --max-record-size/,
    );
    expect((await run(content, { maxRecordSize: 5002 })).outputs.result).toEqual([{ rows: 1001 }]);
  });

  test('an unclosed quote is refused where it opened, long before the end', async () => {
    let bytesDone = 0;
    const onProgress = ({ bytes }) => {
      bytesDone = bytes;
    };
    const content = `id,note\n${plainRows(500)}"2\n\n","open\n${plainRows(100_000)}`;
    await expect(run(content, { maxRecordSize: 4000, onProgress })).rejects.toThrow(
      'line 504: a quote opens here and is not closed within',
    );
    expect(bytesDone).toBeLessThan(10_000);
  });
});

test('the default limit on a record is 16 MiB', async () => {
  const run = (size) => runOn(file(`id,note\n${plainRows(50)}2,"${'x'.repeat(size - 4)}"\n`), PAIR, countRows);
  expect((await run(16 * MiB)).outputs.result).toEqual([{ rows: 51 }]);
  await expect(run(16 * MiB + 1)).rejects.toThrow(/line 52: .* 16 MiB/);
});

test('too many columns are refused, until the limit is raised', async () => {
  const others = Array.from({ length: 20_000 }, (_, index) => `c${index}`);
  const path = file(`${others},id,note\n${others},7,last\n`);
  await expect(runOn(path, PAIR, (rows) => rows)).rejects.toThrow(/line 1: there are 20,002 columns.* --max-columns/);
  expect((await runOn(path, PAIR, (rows) => rows, { maxColumns: 20_002 })).outputs.result).toEqual([
    { id: 7, note: 'last' },
  ]);
});

describe('one key that is larger than memory', () => {
  /** Under the smallest budget a task has 72 MiB. The key "hot" gets `each` rows from each of 100. */
  const run = (each, stages, options = {}) =>
    runOn(
      file(`id,note\n${'1,hot\n'.repeat(100)}2,cold\n`),
      PAIR,
      (rows) =>
        stages(
          rows.flatMap(function* ({ note }) {
            for (let index = 0; index < (note === 'hot' ? each : 1); index++)
              yield { note, value: index + 0.5, long: LONG };
          }),
        ),
      { memory: 1, partitionSize: '2MiB', ...options },
    );
  const LONG = 'x'.repeat(1000);

  test.each([
    [
      'collect',
      1000,
      (rows) => rows.reduceByKey(['note'], { all: collect('long') }),
      'stage 2 (reduceByKey): The state of',
    ],
    [
      'quantile',
      30_000,
      (rows) => rows.reduceByKey(['note'], { median: quantile('value', 0.5) }),
      'stage 2 (reduceByKey): The state of',
    ],
    ['mapGroups', 500, (rows) => rows.mapGroups(['note'], (group) => group), 'stage 2 (mapGroups): The rows of'],
    [
      'join',
      500,
      (rows) => rows.distinct('note').join(rows, ['note'], { how: 'left' }),
      'stage 3 (join): The rows to be joined on',
    ],
  ])('is named, with its stage, for %s', async (_, each, stages, message) => {
    await expect(run(each, stages)).rejects.toThrow(`${message} the key {"note":"hot"} need`);
  });

  test('fits once there is more memory', async () => {
    const median = (rows) => rows.reduceByKey(['note'], { median: quantile('value', 0.5) }).sortBy('note');
    expect((await run(30_000, median, { memory: '1GiB' })).outputs.result.map((row) => row.median)).toEqual([
      0.5, 15_000,
    ]);
  });

  test('is no trouble if only its partials are large', async () => {
    const { outputs, stats } = await run(30_000, (rows) => rows.reduceByKey([], { values: countDistinct('value') }), {
      partitionSize: '500KiB',
    });
    expect(outputs.result).toEqual([{ values: 30_000 }]);
    expect(stats.stages[1].bytesIn).toBeGreaterThan(12 * MiB);
  });
});

test('the default number of workers fits the budget', () => {
  expect(divideMemory(512 * MiB, 16 * MiB, undefined, 64).workers).toBe(5);
  expect(divideMemory(512 * MiB, 16 * MiB, undefined, 2).workers).toBe(2);
  expect(divideMemory(1, 16 * MiB, undefined, 64)).toMatchObject({ workers: 1, storeBytes: 0 });
});

test('the reader agrees with csv-parse on damaged files', async () => {
  const path = folder();
  const kinds = new Set();
  for (let seed = 1; seed <= 300; seed++) kinds.add(await fuzzOnce(seed, path));
  expect([...kinds].sort()).toEqual(['bad rows', 'refused', 'sound']);
});
