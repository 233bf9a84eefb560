// A function gives the same rows however it is written. Functions are given as text, so that nothing rewrites them.
import { describe, expect, test } from 'vitest';
import {
  collect,
  count,
  defineReducer,
  distinct,
  float,
  int,
  max,
  sum,
  text,
  timestamp,
  topK,
} from '../../src/index.js';
import { millrace } from '../support/cli.js';
import { runOn } from '../support/run.js';
import { contents, file, folder } from '../support/scratch.js';

const helpers = 'const label = (r) => r.k + "!", same = (r) => r, toDays = (r) => { r.t /= 86400000; };';
const compile = (source) => new Function(`${helpers} return ${source}`)();
const hide = (fn) => (row) => fn(row);

const COLUMNS = { id: int(), k: text(), t: timestamp(), x: float().nullable() };
const path = file('id,k,t,x\n1,a,2024-03-05,5\n2,a,2024-03-06,\n');
const run = (stages, options = {}) => runOn(path, COLUMNS, stages, { partitionSize: 12, ...options });
const rowsOf = async (stages) => (await run(stages)).outputs.result;
async function written(stages, format = 'csv') {
  const output = folder();
  await run(stages, { output, format });
  return contents(output)[`result.${format}`];
}

describe.each([
  ['inline', (fn) => fn],
  ['behind a wrapper', hide],
])('rows that are made %s', (_, form) => {
  describe.each([
    ['inline', (fn) => fn],
    ['behind a wrapper', hide],
  ])('and read %s', (_, reader) => {
    test.each(['NaN', 'undefined', 'new Date(NaN)'])('have null for %s', async (value) => {
      const make = form(compile(`(r) => ({ id: r.id, v: r.id > 1 ? ${value} : 1 })`));
      expect(await rowsOf((rows) => rows.map(make).filter(reader((r) => r.v === null)))).toEqual([{ id: 2, v: null }]);
    });

    test('have null for a column that only other rows have', async () => {
      const make = form((r) => (r.id > 1 ? { id: r.id, w: 5 } : { id: r.id }));
      const { outputs, warnings } = await run((rows) => {
        const made = rows.map(make);
        const all = made.broadcast();
        return {
          made,
          read: made.map(reader((r) => ({ next: r.w + 1 }))),
          spread: made.map(reader((r) => ({ ...r, lacks: r.w === null }))).select('lacks'),
          total: made.reduceByKey(['w'], { n: count() }).sortBy('w'),
          groups: made.mapGroups([], (group) => [{ w: group.map((r) => r.w) }]),
          shared: all.toRows((list) => [{ w: list.map((r) => r.w) }]),
        };
      });
      expect(outputs).toStrictEqual({
        made: [
          { id: 1, w: null },
          { id: 2, w: 5 },
        ],
        read: [{ next: 1 }, { next: 6 }],
        spread: [{ lacks: true }, { lacks: false }],
        total: [
          { w: 5, n: 1 },
          { w: null, n: 1 },
        ],
        groups: [{ w: [null, 5] }],
        shared: [{ w: [null, 5] }],
      });
      expect(warnings).toEqual([]);
    });
  });
});

describe('a column with a name that every object inherits', () => {
  const someHave = (rows, name) => rows.map(hide((r) => (r.id > 1 ? { id: r.id, [name]: 5 } : { id: r.id })));

  test.each(['constructor', '__proto__', 'valueOf'])('is refused where a function misses it: %s', async (name) => {
    const isNull = compile(`(r) => r["${name}"] === null`);
    for (const fn of [isNull, hide(isNull)]) {
      await expect(run((rows) => someHave(rows, name).filter(fn))).rejects.toThrow(`filter() reads "${name}" of a row`);
      const kept = await rowsOf((rows) => someHave(rows, name).select('id', name).filter(fn));
      expect(kept).toEqual([{ id: 1, [name]: null }]);
    }
  });

  test('does not stand in the way of what rows inherit', async () => {
    const isPlain = hide((r) => r.constructor === Object && r.toString() === '[object Object]');
    const { outputs, warnings } = await run((rows) => someHave(rows, 'valueOf').filter(isPlain));
    expect([outputs.result.length, warnings]).toEqual([2, []]);
  });
});

describe('a name that no row has draws a warning', () => {
  const misspelt = (r) => r.id > 1 && r.kk === 'a';
  const opened = (rows) => rows.map(hide((r) => ({ ...r })));
  test.each([
    ['filter', (rows) => rows.filter(hide(misspelt))],
    ['filter', (rows) => opened(rows).filter(misspelt)],
    ['filter', (rows) => opened(rows).filter(hide(misspelt))],
    ['filter', (rows) => rows.filter((r) => r[`k${'k'}`])],
    ['select', (rows) => opened(rows).select('kk')],
    ['sortBy', (rows) => opened(rows).sortBy('kk')],
    ['reduceByKey', (rows) => opened(rows).reduceByKey([], { total: sum('kk') })],
    ['mapGroups', (rows) => rows.mapGroups(['k'], (group) => group.filter(misspelt))],
    [
      'filter',
      (rows) =>
        rows
          .map(hide((r) => ({ ...r, kk: 1 })))
          .map(hide(({ id, k }) => ({ id, k })))
          .filter(misspelt),
    ],
  ])('in %s: %$', async (step, stages) => {
    const { warnings } = await run(stages);
    expect(warnings).toEqual([
      expect.stringContaining(`${step}() reads "kk", but no row has such a column. Did you mean "k"?`),
    ]);
  });

  test("with the step's line, from workers too", async () => {
    const source = `import { defineJob, text } from 'millrace';
      const isA = (row) => row.kk === 'a';
      export default defineJob({ name: 'typo', inputs: { rows: { columns: { k: text() } } }, stages: ({ rows }) =>
        rows.filter((row) => isA(row)) });`;
    const { code, stderr } = await millrace(['run', file(source, 'job.ts'), path, '--workers', '2']);
    expect(code).toBe(0);
    expect(stderr).toMatch(/^Warning: .*job\.ts, line 4: filter\(\) reads "kk"/);
  });

  test('but not where the row is only shown, copied or asked what it has', async () => {
    const { outputs, warnings } = await run((rows) =>
      rows
        .select('id')
        .map(
          hide((r) => ({
            json: JSON.stringify(r),
            text: `${r}`,
            has: 'kk' in r,
            plain: r instanceof Object && r.constructor === Object,
            copy: structuredClone(r),
            row: r,
          })),
        )
        .take(1),
    );
    expect(outputs.result).toStrictEqual([
      { json: '{"id":1}', text: '[object Object]', has: false, plain: true, copy: { id: 1 }, row: { id: 1 } },
    ]);
    expect(warnings).toEqual([]);
  });

  test('nor where there are no rows', async () => {
    expect((await run((rows) => opened(rows.filter(() => false)).select('kk'))).warnings).toEqual([]);
  });
});

test('rows of very many shapes, and with odd names, are all read alike', async () => {
  const names = ['constructor', '__proto__', 'a"b', ...'cdefghijklmn'];
  const rows = await rowsOf((data) =>
    data
      .take(1)
      .flatMap(() =>
        names.map((name, id) =>
          Object.fromEntries([
            ['id', id],
            [name, id],
          ]),
        ),
      )
      .map(hide((r) => ({ own: r[names[r.id]], n: r.n }))),
  );
  expect(rows).toEqual(names.map((name, id) => ({ own: id, n: name === 'n' ? id : null })));
});

test.each([
  ['(r, i) => i < 2', 1],
  ['((r, i) => i < 2).bind(null)', 1],
  ['(r, unused) => true', 0],
  ['(r, limit = 2) => r.id < limit', 0],
])('%s draws %i warnings of an index', async (source, times) => {
  const { warnings } = await run((rows) => rows.filter(compile(source)));
  expect(warnings).toEqual(Array(times).fill(expect.stringContaining('filter() passes no index after the row')));
});

describe('a time is still written as a time', () => {
  const [FIRST, SECOND] = ['2024-03-05T00:00:00.000Z', '2024-03-06T00:00:00.000Z'];
  const firstCell = async (stages) => (await written((rows) => stages(rows).select('t'))).split('\n')[1];

  test.each([
    '(r) => r',
    '({ t }) => ({ t })',
    '({ k, ...rest }) => rest',
    '(r) => { const { t: when } = r; const copy = when; return { t: copy }; }',
    '(r) => ({ label: label(r), t: r.t })',
    '(r) => { const text = label(r); return { ...r, text }; }',
    '(r) => ({ ...same({ other: 1 }), t: r.t })',
    '(r) => ({ t: r.id > 0 ? r.t : null })',
    '(r) => ({ id: r.id, ...(r.id > 0 && { t: r.t }) })',
    '(r) => { const out = { ...r }; out.id = 0; return out; }',
  ])('by map(%s)', async (source) => {
    expect(await firstCell((rows) => rows.map(compile(source)))).toBe(FIRST);
  });

  test.each([
    '(rows) => rows',
    '(rows) => rows.filter((r) => r.id > 0).slice(0, 1)',
    '(rows) => [rows[0]]',
    '([first]) => [{ t: first.t }]',
    '(rows) => [{ t: rows.at(-2)?.t }]',
    '(rows) => rows.map((r, index) => ({ ...r, index }))',
    '(rows) => [rows.reduce((a, b) => (a.id < b.id ? a : b))]',
    'function* (rows) { for (const r of rows) yield { t: r.t }; }',
    '(rows) => { const out = []; let start = null; rows.forEach((r) => { start ??= r.t; out.push({ t: start }); }); return out; }',
  ])('by mapGroups(%s)', async (source) => {
    expect(await firstCell((rows) => rows.mapGroups(['k'], compile(source)))).toBe(FIRST);
  });

  test.each([
    ["a group's key", (rows) => rows.mapGroups(['t'], (_, key) => [{ ...key }])],
    ['derive', (rows) => rows.derive({ t: ({ t }) => t })],
    [
      'later steps',
      (rows) =>
        rows
          .map(({ t }) => ({ at: t }))
          .rename({ at: 't' })
          .distinct('t')
          .sortBy('t')
          .take(1)
          .reduceByKey([], { t: max('t') }),
    ],
    ['a union with dates', (rows) => rows.select('t').union(rows.map((r) => ({ t: new Date(r.t) })))],
    [
      'the items of a list',
      (rows) => rows.reduceByKey([], { all: collect('t') }).flatMap((r) => r.all.map((t) => ({ t }))),
    ],
  ])('through %s', async (_, stages) => {
    expect(await firstCell(stages)).toBe(FIRST);
  });

  test('in the lists of collect, distinct and topK', async () => {
    const lists = (rows) => rows.reduceByKey([], { a: collect('t'), b: distinct('t'), c: topK('t', 1) });
    expect(await written(lists)).toBe(`a,b,c\n${FIRST};${SECOND},${FIRST};${SECOND},${SECOND}\n`);
    expect(JSON.parse(await written(lists, 'jsonl'))).toEqual({ a: [FIRST, SECOND], b: [FIRST, SECOND], c: [SECOND] });
  });

  test.each([
    ['(r) => { r.t /= 86400000; return r; }', '19787'],
    ['(r) => { r["t" + ""] = 3; return { ...r }; }', '3'],
    ['(r) => { toDays(r); return { t: r.t }; }', '19787'],
    ['(r) => Object.assign(r, { t: 3 })', '3'],
    ['({ t }) => { t = 3; return { t }; }', '3'],
    ['({ t }) => ({ t: [3].map((t) => t)[0] })', '3'],
    ['(r) => ({ t: r.id > 5 ? r.t : r.id })', '1'],
    ['(r) => ({ t: r.t, ...same({ t: 3 }) })', '3'],
    ['(r) => ({ t: [r.t].length })', '1'],
  ])('but a number that %s computes is not', async (source, expected) => {
    expect(await firstCell((rows) => rows.map(compile(source)))).toBe(expected);
  });
});

describe('cast', () => {
  test('converts, checks and types', async () => {
    const stages = (rows) =>
      rows
        .map(hide((r) => ({ t: r.t + 1, seconds: r.id, digits: `${r.id}0`, day: new Date(r.t), x: r.x, id: r.id })))
        .cast({
          t: timestamp(),
          seconds: timestamp({ unit: 'seconds' }),
          digits: int(),
          day: float(),
          x: float().nullable(),
          id: text(),
        })
        .take(1);
    expect(await written(stages, 'jsonl')).toBe(
      '{"t":"2024-03-05T00:00:00.001Z","seconds":"1970-01-01T00:00:01.000Z","digits":10,"day":1709596800000,"x":5,"id":"1"}\n',
    );
  });

  test.each([
    [text(), '2024-03-05T00:00:00.000Z'],
    [timestamp(), 1709596800000],
    [timestamp({ unit: 'seconds' }), 1709596800000],
    [int(), 1709596800000],
  ])('takes a Date: %$', async (type, day) => {
    const stages = (rows) => rows.map((r) => ({ day: new Date(r.t) })).cast({ day: type });
    expect((await rowsOf(stages))[0]).toEqual({ day });
  });

  test.each([
    [{ x: float() }, /cast\(\) cannot give float\(\): column "x" is empty.*nullable.*input\.csv, line 3/s],
    [{ k: int() }, /column "k" holds "a", which is not a number.*input\.csv, line 2/s],
    [{ half: int() }, /column "half" holds the number 0.5, which is not a whole number/],
    [{ hlf: int() }, /uses the column "hlf".*"half"/],
    [{ id: int }, /cast\(\) needs a type such as float\(\)/],
  ])('refuses what does not fit: %$', async (columns, message) => {
    await expect(run((rows) => rows.derive({ half: (r) => r.id / 2 }).cast(columns))).rejects.toThrow(message);
  });
});

test("a reducer's and a loop's methods keep their this", async () => {
  class Scaled {
    factor = 10;
    init() {
      return this.factor - 10;
    }
    add(total, row) {
      return total + row.id * this.factor;
    }
    merge(a, b) {
      return a + b + this.factor - 10;
    }
    finish(total) {
      return total + this.factor;
    }
  }
  expect(await rowsOf((rows) => rows.reduceByKey([], { total: defineReducer(new Scaled()) }))).toEqual([{ total: 40 }]);
  const options = {
    rounds: 2,
    by: undefined,
    start: 7,
    init() {
      return this.start;
    },
    step: (round) => round,
    update(state) {
      return state + this.start;
    },
  };
  expect(await rowsOf((rows) => rows.loop(options).toRows((state) => [{ state }]))).toEqual([{ state: 21 }]);
});
