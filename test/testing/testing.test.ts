import { describe, expect, test } from 'vitest';
import {
  bigint,
  bool,
  collect,
  count,
  defineJob,
  defineReducer,
  float,
  int,
  mean,
  param,
  sum,
  text,
  timestamp,
} from '../../src/index.js';
import { checkJob, checkReducer, testJob } from '../../src/testing/index.js';
import { COLUMNS, csvOf, makeRows } from '../support/run.js';
import { file } from '../support/scratch.js';

const jobOf = (stages, columns: object = COLUMNS, input = {}) =>
  defineJob({ name: 'test', inputs: { rows: { columns, ...input } }, stages: ({ rows }) => stages(rows) });
const rows = makeRows(60);

describe('testJob', () => {
  test.each([
    ['text', text(), ['', ' a ', 'NA', '007', 'a\r\n"b",\\', '😀\u2028', '\ufeff', '\0', '\ud800']],
    ['int', int(), [0, -7, Number.MAX_SAFE_INTEGER]],
    ['float', float(), [0.1 + 0.2, 1e17, 1e300, 5e-324, Infinity, -Infinity]],
    ['bigint', bigint(), [0n, 2n ** 53n + 1n, -(10n ** 400n)]],
    ['bool', bool(), [true, false]],
    ['timestamp', timestamp(), [0, -1, 1706695200123.456]],
    ['timestamp in seconds', timestamp({ unit: 'seconds' }), [1706695200123]],
  ])('keeps the values of a %s column', async (_, column, values) => {
    const given = [...values, null].map((value) => ({ value }));
    expect(
      await testJob(
        jobOf((data) => data, { value: column.nullable() }),
        { rows: given },
      ),
    ).toEqual({ result: given });
  });

  test("hands minus zero to the job's functions", async () => {
    const job = jobOf((data) => data.map((row) => ({ inverse: 1 / row.x })), { x: float() });
    expect(await testJob(job, { rows: [{ x: -0 }] })).toEqual({ result: [{ inverse: -Infinity }] });
  });

  test('takes dates and text for timestamps, and gives lists as arrays', async () => {
    const job = jobOf((data) => data.reduceByKey([], { all: collect('at') }), { at: timestamp() });
    const { result } = await testJob(job, { rows: [{ at: new Date(5) }, { at: '1970-01-02' }] });
    expect(result).toEqual([{ all: [5, 86_400_000] }]);
  });

  test.each([{ header: false }, { format: 'lines' }, { delimiter: ';', quote: false }])(
    'feeds an input of %j',
    async (input) => {
      const given = [{ line: 'a;"b' }];
      expect(
        (
          await testJob(
            jobOf((data) => data, { line: text() }, input),
            { rows: given },
          )
        ).result,
      ).toEqual(given);
    },
  );

  test('takes params, chosen outputs, paths, late columns and no rows', async () => {
    const job = defineJob({
      name: 'test',
      inputs: { rows: { columns: { id: int() } }, more: { columns: { id: int() }, optional: true } },
      params: { top: param.int() },
      stages: (inputs, { top }) => ({
        first: inputs.rows.withColumns({ at: timestamp().optional() }).take(top),
        more: inputs.more,
      }),
    });
    const options = { params: { top: 1 }, only: ['first'] };
    expect(await testJob(job, { rows: [{ id: 1, at: 5 }, { id: 2 }] }, options)).toEqual({ first: [{ id: 1, at: 5 }] });
    expect(await testJob(job, { rows: file('id\n4\n') }, options)).toEqual({ first: [{ id: 4, at: null }] });
    expect(await checkJob(job, { rows: [] }, options)).toEqual({ first: [] });
  });

  test.each([
    [{ rows: [{ id: 1 }, { id: 1.5 }] }, /^rows, row 2: column "id" holds the number 1.5[^\n]*\n[^\n]*$/],
    [{ rows: [{ id: null }] }, /row 1: .*nullable/],
    [{ rows: [{ di: 1 }] }, /^rows: there is no column "id". The closest is "di".$/],
    [{ rows: [1] }, /needs a list of objects/],
    [{ rows: [], rwos: [] }, /no input "rwos"/],
    [{}, /needs rows, or a path, for its input "rows"/],
    [[{ id: 1 }], /as in \{ rows: rows \}/],
  ])('refuses %j', (inputs, message) =>
    expect(
      testJob(
        jobOf((data) => data, { id: int() }),
        inputs,
      ),
    ).rejects.toThrow(message),
  );
});

describe('checkJob', () => {
  test('lets floats and unordered rows move', async () => {
    const job = jobOf((data) => {
      const thirds = data.derive({ third: (row) => row.id / 3 + 0.1 });
      const means = thirds.reduceByKey(['key'], { mean: mean('third'), total: sum('third') });
      return { means, joined: data.join(means, ['key']), sorted: means.sortBy('key') };
    });
    expect(await checkJob(job, { rows })).toEqual(await testJob(job, { rows }));
    await checkJob(job, { rows: file(csvOf(rows)) });
  });

  const counting = (data) => {
    let seen = 0;
    return data.derive({ number: () => ++seen });
  };
  const forgetful = defineReducer({ init: () => 0, add: (n) => n + 1, merge: Math.max });
  const tags = (data) => data.select('key', 'tag').rename({ tag: 'other' });
  test.each([
    ['state between rows', counting, /number: \d+ } in place of/],
    ['a wrong merge', (data) => data.reduceByKey([], { n: forgetful }), /in place of { n: 60 }/],
    ['a take of joined rows', (data) => data.join(tags(data), ['key']).take(30), /shuffled joins/],
    ['ties in a sort', (data) => data.join(tags(data), ['key']).sortBy('tag'), /another order/],
  ])('catches %s', async (_, stages, message) => {
    await expect(checkJob(jobOf(stages), { rows })).rejects.toThrow(message);
  });
});

describe('checkReducer', () => {
  const numbers = [3, 1, 4, 1, 5, 9, 2].map((n) => ({ n }));
  const total = { init: () => 0, add: (state, row) => state + row.n / 7, merge: (a, b) => a + b };
  const list = {
    init: () => [],
    add: (state, row) => Object.assign(state, { [state.length]: row.n }),
    merge: (a, b) => a.concat(b),
  };

  test('passes lawful reducers, commutative or not', () => {
    expect(checkReducer(defineReducer(total), numbers)).toBeCloseTo(25 / 7);
    expect(checkReducer(defineReducer({ ...list, finish: (state) => state.reverse().join('') }), numbers)).toBe(
      '2951413',
    );
  });

  const shared = [];
  test.each([
    [{ ...total, init: () => 1 }, /merge\(init\(\), state\)/],
    [{ ...total, merge: (_, later) => later }, /merge\(state, init\(\)\)/],
    [{ ...total, merge: (a, b) => (a && b ? (a + b) / 2 : a + b) }, /must agree with its add/],
    [{ ...list, merge: (a, b) => b.concat(a) }, /must agree with its add/],
    [{ ...total, merge: (a, b) => Math.abs(a - b), add: (state, row) => Math.abs(state - row.n) }, /associative|agree/],
    [{ ...list, init: () => shared }, /init must make a new state/],
    [{ ...list, merge: (a, b) => void a.push(...b) }, /merge must return the state/],
    [{ ...total, init: () => new (class Tally {})(), add: (state) => state }, /Tally/],
  ])('catches broken reducer %#', (functions, message) => {
    expect(() => checkReducer(defineReducer(functions), numbers)).toThrow(message);
  });

  test('refuses a built-in reducer, and too few rows', () => {
    expect(() => checkReducer(count(), numbers)).toThrow('defineReducer');
    expect(() => checkReducer(defineReducer(total), [])).toThrow('at least 3 rows');
  });
});
