// Functions are given as text, so that no compiler or linter rewrites them.
import { expect, test } from 'vitest';
import { FunctionSource } from '../../../src/engine/plan/function-source.js';
import { defineReducer } from '../../../src/index.js';
import { makeRows, over } from '../../support/run.js';

const rows = makeRows(30);
const run = over(rows);
const compile = (source) => new Function(`return ${source}`)();
/** A column that a row lacks is null in it. */
const withoutNulls = (list) =>
  list.map((row) =>
    Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null && value !== undefined)),
  );

test.each([
  ['(row) => row.id + row["key"] + row?.id', ['id', 'key'], false],
  ['({ id, tag: name }) => id + name', ['id', 'tag'], false],
  ['function (row) { const { value } = row; return value; }', ['value'], false],
  ['({ test(row) { return row.id; } }).test', ['id'], false],
  ['() => 1', [], false],
  ['(row) => ({ ...row, a: row.id })', ['id'], true],
  ['(row) => row[name]', [], true],
  ['Math.abs', [], true],
])('%s reads %j', (source, named, whole) => {
  expect(new FunctionSource(compile(source), 0).use).toEqual({ named, whole });
});

test.each([
  '(row) => ({ id: 1, ...row, key: row.id, key: row.value })',
  '(row) => (row.id % 2 ? { a: row.id } : { a: row.tag, b: row.key })',
  '(row) => { if (row.id % 2) return { ...row }; return { id: row.key }; }',
  '(row) => { try { return { a: row.id }; } finally { if (row.id % 2) return { b: row.id }; } return {}; }',
  '(row) => { const inner = () => { return { no: 1 }; }; return { yes: inner().no }; }',
  '(row) => { row.id++; return { id: row.id }; }',
  '(row) => { row.extra = 1; return { ...row }; }',
  '(row) => { [row.id, row.key] = [row.key, row.id]; return { id: row.id }; }',
  '(row) => { ({ a: row.id } = { a: 7 }); return { id: row.id }; }',
  '(row) => { for (row.id of [7]); return { id: row.id }; }',
  '(row) => { delete row.id; return { ...row }; }',
  '(row) => { delete row?.id; return { ...row }; }',
  '(row) => { row = { other: row.id }; return { id: row.other }; }',
  '(row) => { for (row of [{ other: 1 }]); return { id: row.other }; }',
  '(row) => { const same = row; same.id = 7; return { id: row.id }; }',
  '(row) => { row.valueOf().id = 7; return { id: row.id }; }',
  '(row) => { Object.assign(row, { extra: 1 }); return { a: row.extra }; }',
  '(row) => ({ a: "extra" in row ? row.extra : 0 })',
  '(row) => ({ a: Object.hasOwn(row, "extra") && row.extra })',
  '(row) => ({ a: row.hasOwnProperty("extra") && row.extra, b: row.hasOwnProperty("tag") })',
  '({ id, extra = 5 }) => ({ a: id + extra })',
  '({ id, ...rest }) => ({ id, ...rest })',
  '(row) => ({ a: [{ other: 1 }].map((row) => row.other)[0], id: row.id })',
  '(row) => { { const row = { id: 7 }; return { id: row.id }; } return {}; }',
  '(row) => { try { throw { id: 7 }; } catch (row) { return { id: row.id }; } return {}; }',
  '(row) => { { class row { static id = 7; } return { id: row.id }; } return {}; }',
  '(row) => ({ a: new (class { field = row.id; })().field })',
  '(row, copy = row) => ({ a: copy.tag })',
  '(...all) => ({ a: all[0].tag })',
  'function () { return { a: arguments[0].tag }; }',
  '(row) => ({ a: eval("row.tag") })',
  '(row) => ({ a: JSON.stringify({ row }), b: Object.keys({ ...row }).length })',
  '(row) => ({ get a() { return row.id; }, ["b" + 1]: 2 })',
  '(row) => { const id = "tag"; return { [id]: row[id] }; }',
  '(row) => ({ 1: row.id, "a b": row.tag, toString: row.key })',
])('map(%s) does what it does on an array', async (source) => {
  const fn = compile(source);
  expect(withoutNulls(await run((data) => data.map(fn)))).toEqual(withoutNulls(rows.map((row) => fn({ ...row }))));
});

test.each([
  '(row) => (row.id % 2 ? [] : [{ a: row.id }, { b: row.tag }])',
  '(row) => [1, 2].flatMap((a) => [3, 4].map((b) => ({ a, b, id: row.id })))',
  '(row) => [{ id: "x" }].map((row) => ({ ...row }))',
  '(row) => [1].map((a) => ({ a })).map(({ a }) => ({ b: a }))',
  '(row) => [{ a: 1 }, ...[{ b: row.id }]]',
  '(row) => new Set([{ a: row.id }])',
  'function* (row) { yield { a: row.id }; yield* [{ b: 1 }]; return { c: 1 }; }',
  'function* (row) { yield { a: (yield { b: row.id }) ?? 1 }; }',
  'function* (row) { function* inner() { yield { b: 1 }; } yield { a: 1 }; yield* inner(); }',
])('flatMap(%s) does what it does on an array', async (source) => {
  const fn = compile(source);
  expect(withoutNulls(await run((data) => data.flatMap(fn)))).toEqual(
    withoutNulls(rows.flatMap((row) => [...fn(row)])),
  );
});

test.each([
  ['map', '(row) => { id: row.id }'],
  ['map', '(row) => { if (row.id > 5) return { id: row.id }; }'],
  ['map', '(row) => [row.id]'],
  ['flatMap', '(row) => [1].map(async (a) => ({ a }))'],
  ['flatMap', '(row) => [{ a: 1 }, , { a: 2 }]'],
])('%s(%s) is refused, since it gives something other than rows', async (step, source) => {
  await expect(run((data) => data[step](compile(source)))).rejects.toThrow('must give rows');
});

test('a function that changes its row before it returns a column is not taken for a copy', async () => {
  const result = await run((data) => data.derive({ next: compile('(row) => { row.id += 1; return row.id; }') }));
  expect(result).toEqual(rows.map((row) => ({ ...row, next: row.id + 1 })));
});

test('a reducer can keep whole rows', async () => {
  const last = defineReducer({ init: () => null, add: (_, row) => row, merge: (a, b) => b ?? a });
  expect(await run((data) => data.reduceByKey([], { last }))).toEqual([{ last: rows.at(-1) }]);
});
