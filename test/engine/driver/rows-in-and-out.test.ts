import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { defineJob, int, runJob, streamJob, sum, text, timestamp } from '../../../src/index.js';
import { file, folder } from '../../support/scratch.js';

const jobOf = (stages = (rows, _) => rows, columns: object = { id: int() }) =>
  defineJob({
    name: 'test',
    inputs: { rows: { columns }, more: { columns: { id: int(), name: text().optional() }, optional: true } },
    stages: ({ rows, more }) => stages(rows, more),
  });
const ids = (length) => Array.from({ length }, (_, id) => ({ id }));
const settings = { workers: 0, partitionSize: 500 };
const run = async (job, rows, options = {}) =>
  (await runJob(job, { inputs: { rows }, ...settings, ...options })).outputs.result;

async function all(rows) {
  const found = [];
  for await (const row of rows) found.push(row);
  return found;
}

/** An endless input that tells how it was used. */
function endless(rowAt = (id) => ({ id })) {
  const source = { pulled: 0, closed: false, rows: generate() };
  async function* generate() {
    try {
      while (true) yield rowAt(source.pulled++);
    } finally {
      await setTimeout(1);
      source.closed = true;
    }
  }
  return source;
}

describe('rows as inputs', () => {
  test.each([
    ['an array', (rows) => rows],
    ['a set', (rows) => new Set(rows)],
    ['an iterator', (rows) => rows.values()],
    ['a stream', (rows) => Readable.from(rows)],
  ])('%s gives its rows in order, or none', async (_, wrap) => {
    expect(await run(jobOf(), wrap(ids(200)))).toEqual(ids(200));
    expect(await run(jobOf(), wrap([]))).toEqual([]);
  });

  test('a list of paths is still one', async () => {
    expect(await run(jobOf(), [file('id\n0\n'), file('id\n1\n')])).toEqual(ids(2));
  });

  test('values are converted, and keys found, as in JSON Lines', async () => {
    const columns = { id: int(), at: timestamp({ unit: 'seconds' }), by: text().alias('a.b'), tags: text().nullable() };
    const rows = [
      { n: '7', AT: 5, a: { b: 1 } },
      { n: 8n, AT: new Date(6), a: { b: 'x' }, tags: new Set([1]) },
    ];
    expect(await run(jobOf(undefined, columns), rows.values(), { read: { columns: { 'rows.id': 'n' } } })).toEqual([
      { id: 7, at: 5, by: '1', tags: null },
      { id: 8, at: 6, by: 'x', tags: '[1]' },
    ]);
  });

  const cyclic = { id: 1, self: {} };
  cyclic.self = cyclic;
  test.each([
    [[...ids(150), { id: 'x' }], /^rows, row 151: column "id" holds "x"/],
    [[...ids(150), null], /^rows, row 151: .*not an object/],
    [[...ids(150), cyclic], /^rows, row 151: .*contains itself/],
    [['a line'], /^rows, row 1: a row must be an object, but it is the text "a line"/],
    [[{ di: 1 }], /^rows: there is no column "id"/],
  ])('names bad row %#', async (rows, message) => {
    await expect(run(jobOf(), rows.values())).rejects.toThrow(message);
  });

  test('bad rows can be skipped and kept', async () => {
    const rejects = join(folder(), 'bad.csv');
    expect(await run(jobOf(), [...ids(99), { id: 0.5 }], { onBadRow: 'skip', rejects })).toEqual(ids(99));
    expect(readFileSync(rejects, 'utf8')).toMatch(/^rows,100,/m);
  });

  test('an input that is used twice is pulled once, and an iterator is refused as two inputs', async () => {
    const job = jobOf((rows) =>
      rows
        .join(rows, ['id'])
        .union(rows)
        .reduceByKey([], { total: sum('id') }),
    );
    const rows = ids(100).values();
    await expect(runJob(job, { inputs: { rows, more: rows }, workers: 0 })).rejects.toThrow(/only once/);
    expect(await run(job, rows)).toEqual([{ total: 9900 }]);
  });

  test('an endless input is closed at a limit, a bad row or an abort', async () => {
    const stop = new AbortController();
    const [limited, bad, aborted] = [endless(), endless((id) => ({ id: id === 99 ? 'x' : id })), endless()];
    expect(await run(jobOf(), limited.rows, { limit: 3 })).toEqual(ids(3));
    await expect(run(jobOf(), bad.rows)).rejects.toThrow('row 100');
    const onProgress = ({ rows }) => rows > 0 && stop.abort('enough');
    await expect(run(jobOf(), aborted.rows, { signal: stop.signal, onProgress })).rejects.toBe('enough');
    expect([limited.pulled, limited.closed, bad.closed, aborted.closed]).toEqual([3, true, true, true]);
  });
});

describe('streamJob', () => {
  test.each([
    ['a sort', (rows) => rows.sortBy('-id')],
    ['a union of inputs', (rows, more) => more.select('id').union(rows)],
    ['a union with itself', (rows) => rows.filter((row) => row.id % 2 === 1).union(rows)],
    ['a join', (rows, more) => rows.join(more, ['id'], { how: 'left' })],
    ['unknown columns', (rows) => rows.map((row) => JSON.parse(row.id === 0 ? '{"a":1,"b":2}' : '{"a":3}'))],
  ])('gives the rows of runJob for %s', async (_, stages) => {
    const options = { inputs: { rows: ids(200), more: [{ id: 5, name: 'five' }] }, ...settings, memory: 1 };
    expect(await all(streamJob(jobOf(stages), options))).toEqual((await runJob(jobOf(stages), options)).outputs.result);
  });

  test('needs one output, and passes warnings on', async () => {
    const job = jobOf((rows) => ({ first: rows.take(1), all: rows }));
    const warnings = [];
    const options = { inputs: { rows: [...ids(2), {}] }, ...settings, onBadRow: 'skip' };
    await expect(all(streamJob(job, options))).rejects.toThrow(/"first", "all". Choose one/);
    await expect(all(streamJob(job, 'first'))).rejects.toThrow('streamJob() needs an object');
    const onWarning = (message) => warnings.push(message);
    expect(await all(streamJob(job, { ...options, only: 'first', onWarning }))).toEqual(ids(1));
    expect(warnings).toEqual([expect.stringContaining('rows, row 3')]);
  });

  test('on workers, a row comes while its input waits, and leaving ends it all', async () => {
    const source = `import { defineJob, int } from 'millrace';
      const input = { columns: { id: int() } };
      export default defineJob({ name: 'a', inputs: { rows: input, more: input }, stages: (it) => it.rows.join(it.more, ['id']) });`;
    const tempDir = folder();
    const rows = new Readable({ objectMode: true, read() {} });
    const stream = streamJob(file(source, 'job.ts'), { inputs: { rows, more: ids(2) }, workers: 1, tempDir });
    for (const row of ids(2)) {
      rows.push(row);
      expect((await stream.next()).value).toEqual(row);
    }
    const waiting = stream.next();
    await stream.return();
    expect([(await waiting).done, rows.destroyed, readdirSync(tempDir)]).toEqual([true, true, []]);
  });

  test('pulls little ahead of a slow reader, and an abort ends the run while that is away', async () => {
    const [source, stop] = [endless(), new AbortController()];
    const stream = streamJob(jobOf(), { inputs: { rows: source.rows }, ...settings, signal: stop.signal });
    await stream.next();
    await setTimeout(100);
    expect(source.pulled).toBeLessThan(300);
    stop.abort('enough');
    await expect.poll(() => source.closed).toBe(true);
    await expect(stream.next()).rejects.toBe('enough');
  });

  test("gives the rows before an input's own error, and then that", async () => {
    const [failure, found] = [new Error('lost'), []];
    function* rows() {
      yield* ids(100);
      throw failure;
    }
    const read = async () => {
      for await (const row of streamJob(jobOf(), { inputs: { rows: rows() }, ...settings })) found.push(row);
    };
    await expect(read()).rejects.toBe(failure);
    expect(found).toEqual(ids(100));
  });
});
