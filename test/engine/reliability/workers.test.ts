import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inOrder } from '../../../src/support/in-order.js';
import { ROWS, scene, TOTAL } from './helpers.js';

const EXHAUST_HEAP = 'const hoard = []; for (;;) hoard.push(new Array(100000).fill(0.5));';
const read = ({ cwd }, name) => readFileSync(join(cwd, name), 'utf8');

test.each([
  ['exits', 'process.exit(3);', ''],
  ['runs out of heap', EXHAUST_HEAP, ''],
  ['hangs', 'for (;;);', '--task-timeout 3s'],
])('a task whose worker %s is run again, and counted once', async (_, fault, flags) => {
  const place = scene(`if (first()) { ${fault} }`);
  const { code, stderr } = await place.run(`--stats stats.json ${flags}`);
  expect(code, stderr).toBe(0);
  expect(read(place, 'visits')).toBe('..');
  expect(place.results()['total.csv']).toBe(`sum\n${TOTAL}\n`);
  expect(place.results()['rows.csv'].split('\n')).toHaveLength(ROWS + 2);
  expect(JSON.parse(read(place, 'stats.json'))).toMatchObject({ rows: ROWS, retries: 1, counters: { seen: ROWS } });
  expect(place.temporary()).toEqual([]);
});

test.each([
  [
    'exits',
    'process.exit(3);',
    '',
    /stage 1 \(read rows\) on input.csv failed. The worker exited with code 3. It was tried 3 times/,
    '...',
  ],
  ['runs out of heap', EXHAUST_HEAP, '--retries 1', /ran out of its .* Raise --memory.* tried 2 times/, '..'],
  ['hangs', 'for (;;);', '--retries 0 --task-timeout 3s', /longer than --task-timeout.* tried 1 time/, '.'],
  ['throws', 'throw new Error("no good");', '', /job.mjs, line 12: Error: no good/, '.'],
  [
    'throws later',
    'queueMicrotask(() => { throw new Error("no good"); });',
    '',
    /job.mjs, line 12: Error: no good/,
    '.',
  ],
])('a task that always %s fails the run, and earlier results stay', async (_, fault, flags, message, visits) => {
  const place = scene(fault);
  const { code, stderr } = await place.run(flags);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBe(1);
  expect(read(place, 'visits')).toBe(visits);
  expect(place.results()).toEqual(place.earlier);
  expect(place.temporary()).toEqual([]);
});

test('results do not pile up behind a slow one', async () => {
  const started = [];
  const accepted = [];
  const slow = {};
  slow.promise = new Promise((resolve) => {
    slow.resolve = resolve;
  });
  const start = (item) => ({ result: started.push(item) === 1 ? slow.promise : Promise.resolve(item) });
  const items = Array.from({ length: 100 }, (_, item) => item);
  const done = inOrder(
    items,
    () => 8,
    start,
    async (_, result) => accepted.push(result) > 0,
  );
  await new Promise(setImmediate);
  expect([started.length, accepted.length]).toEqual([8, 0]);
  slow.resolve(0);
  await done;
  expect(accepted).toEqual(items);
});

test.each([
  ['once', 'if (first()) process.exit(3);', { code: 0 }, '..'],
  ['always', 'process.exit(3);', { code: 1, stderr: expect.stringContaining('It was tried 2 times') }, '..'],
])('of many quick tasks, only the one that %s kills its worker uses up a try', async (when, fault, ending, visits) => {
  const place = scene(fault);
  expect(await place.run('--partition-size 64 --retries 1 --stats stats.json')).toMatchObject(ending);
  expect(read(place, 'visits')).toBe(visits);
  if (when === 'always') return;
  expect(place.results()['total.csv']).toBe(`sum\n${TOTAL}\n`);
  expect(JSON.parse(read(place, 'stats.json'))).toMatchObject({ rows: ROWS, retries: 1, counters: { seen: ROWS } });
});
