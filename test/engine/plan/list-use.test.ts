import { expect, test } from 'vitest';
import { FunctionSource } from '../../../src/engine/plan/function-source.js';
import { groupsOf, makeRows, over, sorted } from '../../support/run.js';

const read = (source) => new FunctionSource(new Function(`return ${source}`)()).columnsReadOfList()?.sort().join();

test.for([
  ['(rows) => [{ n: rows.length }]', ''],
  ['(rows) => rows.slice(1).map((row, at) => ({ gap: row.a - rows[at].b }))', 'a,b'],
  ['([first, { b }]) => [{ x: first?.a, b }]', 'a,b'],
  [
    'function* (rows) { let last; for (const row of rows) { if (last && row.a > last.b) yield {}; last = row; } }',
    'a,b',
  ],
  ['(rows) => [{ n: rows.filter((r) => r.a).toSorted((x, y) => x.b - y.c).at(-1).d }]', 'a,b,c,d'],
  ['(rows) => [{ n: rows.reduce((sum, row, at, all) => sum + row.a + all[0].b, 0) }]', 'a,b'],
  ['(rows) => [{ n: (rows.find(({ a }) => a) ?? rows[0]).b }]', 'a,b'],
])('%s reads "%s"', ([source, columns]) => expect(read(source)).toBe(columns));

test.for([
  '(rows) => rows',
  '(rows) => [rows[0]]',
  '(rows) => rows.map((row) => row)',
  '(rows) => rows.map((row) => ({ ...row }))',
  '(rows) => rows.map((row) => ({ row }))',
  '(rows) => rows.map(helper)',
  '(rows) => rows.map((row) => ({ n: row[name] }))',
  '(rows) => rows.map((row) => ({ n: row.a() }))',
  '(rows) => rows.map((row) => ({ n: (row?.a)() }))',
  '(rows) => rows.map((row) => ({ n: "a" in row }))',
  '(rows) => rows.map(({ a, ...rest }) => rest)',
  '(rows) => rows.map((...all) => all[0])',
  '(rows) => rows.map((_, at, all) => all[at])',
  '(rows) => rows.map(function () { return arguments[0]; })',
  '(rows) => [rows.reduce((best, row) => ({ n: best.b + row.a }))]',
  '(rows) => rows["concat"]([])',
  '(rows) => { const { map } = rows; return []; }',
  '(rows) => { outside = rows[0]; return [outside.a]; }',
  '(rows) => { let row = rows[0]; return [row ??= {}]; }',
  '(rows) => { for (const name in rows[0]) return [{ name }]; }',
  '(rows) => { rows[0].a = 1; return []; }',
  '(...all) => all[0]',
])('%s may see any column', (source) => expect(read(source)).toBeUndefined());

test('mapGroups gives the same rows from only the columns that it reads', async () => {
  const rows = makeRows(300);
  const gaps = (group, { key }) => group.slice(1).map((row, at) => ({ key, gap: row.id - group[at].id }));
  const shuffled = [];
  const onPlan = (plan) => shuffled.push(plan.sequence.at(-1).source.exchange.columns);
  const result = await over(rows)((data) => data.mapGroups(['key'], gaps, { orderBy: ['value'] }), {}, { onPlan });
  expect(result).toEqual(groupsOf(sorted(rows, 'key', 'value'), 'key').flatMap((group) => gaps(group, group[0])));
  expect(shuffled).toEqual([['id', 'key']]);
});
