import { expect, test } from 'vitest';
import { progressLine } from '../../src/cli/progress.js';
import { COLUMNS, csvOf, makeRows, runOn } from '../support/run.js';
import { file } from '../support/scratch.js';

const MiB = 2 ** 20;
const progress = { stage: 1, stages: 3, name: 'read drives', bytes: 100 * MiB, totalBytes: 400 * MiB, rows: 0 };

test('the line shows the share done, the throughput and the time left', () => {
  expect(progressLine(progress, 2000)).toMatch(/^█{4}░{12} +25% +50(\.0)? MiB\/s +6(\.0+)? ?s left +1\/3 read drives$/);
});

test('it promises no time before the first byte, or for a pipe', () => {
  expect(progressLine({ ...progress, bytes: 0 }, 0)).toMatch(/^░{16} +0% +1\/3 read drives$/);
  expect(progressLine({ ...progress, totalBytes: undefined }, 2000)).toMatch(
    /^1\/3 read drives +100 MiB +50(\.0)? MiB\/s$/,
  );
});

test('progress rises to the size of the input', async () => {
  const [csv, events] = [csvOf(makeRows(300)), []];
  await runOn(file(csv), COLUMNS, (rows) => rows, { partitionSize: 1000, onProgress: (event) => events.push(event) });
  const bytes = events.map((event) => event.bytes);
  expect(bytes.length).toBeGreaterThan(4);
  expect(bytes).toEqual(bytes.toSorted((a, b) => a - b));
  expect(events.at(-1)).toMatchObject({ bytes: Buffer.byteLength(csv), totalBytes: Buffer.byteLength(csv), rows: 300 });
});
