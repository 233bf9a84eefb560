// These compile a user's code against the built declarations, with neither Node's types nor the DOM's.
import { expect, test } from 'vitest';
import { project, typeCheck } from '../support/project.js';

const MISTAKES = {
  'a misspelt column in a function': ['drives.filter((row) => row.modle === "")', /'modle' does not exist/],
  'a misspelt key': ['drives.reduceByKey(["modle"], { rows: count() })', /"modle"/],
  'a misspelt column in a reducer': ['drives.reduceByKey([], { total: sum("failur") })', /failur/],
  'a misspelt column in a sort': ['drives.sortBy("-modle")', /-modle/],
  'a column that a reduce has dropped': ['drives.reduceByKey(["model"], {}).select("failure")', /"failure"/],
  'a sum of text': ['drives.reduceByKey([], { total: sum("model") })', /'string' is not assignable/],
  'an unhandled null': ['drives.filter((row) => row.celsius > 40)', /possibly 'null'/],
  'the null sum of no rows': [
    'drives.reduceByKey([], { n: sum("failure") }).filter((row) => row.n > 0)',
    /possibly 'null'/,
  ],
  'the null side of a left join': [
    'drives.select("model").join(drives, ["model"], { how: "left" }).filter((row) => row.failure > 0)',
    /possibly 'null'/,
  ],
  "a misspelt column in a reducer's function": [
    'drives.reduceByKey([], { n: sum((row) => row.failur) })',
    /'failur' does not exist/,
  ],
  'a misspelt column in where': [
    'drives.reduceByKey([], { n: count().where((row) => row.failur > 0) })',
    /'failur' does not exist/,
  ],
  'a misspelt column before where': ['drives.reduceByKey([], { n: sum("failur").where(() => true) })', /failur/],
  'a sum of a function that gives text': [
    'drives.reduceByKey([], { n: sum((row) => row.model) })',
    /No overload matches/,
  ],
  'a misspelt column beside a function': [
    'drives.reduceByKey([], { n: minBy("modle", (row) => row.failure) })',
    /modle/,
  ],
  'a misspelt key on the left of a pair': [
    'drives.join(drives, { model: "model", modle: "model" }, { how: "semi" })',
    /not assignable to type 'never'/,
  ],
  'a misspelt key on the right of a pair': ['drives.join(drives, { model: "modle" }, { how: "semi" })', /modle/],
  'a misspelt column in lag': ['drives.over([], {}, { before: lag("modle") })', /modle/],
  'a misspelt order in over': ['drives.over([], { orderBy: ["-modle"] }, {})', /-modle/],
  'the null before the first row': [
    'drives.over([], {}, { before: lag("failure") }).filter((row) => row.before > 0)',
    /possibly 'null'/,
  ],
  'a window function as a reducer': ['drives.reduceByKey([], { before: lag("model") })', /WindowFunction/],
  'a sibling in derive': ['drives.derive({ a: () => 1, b: (row) => row.a })', /'a' does not exist/],
  'an iterate whose step drops a column': [
    'drives.iterate({ rounds: 1, step: (rows) => rows.select("model", "celsius") })',
    /'failure' is missing/,
  ],
  'an iterate whose step changes a type': [
    'drives.iterate({ rounds: 1, step: (rows) => rows.derive({ failure: (row) => row.model }) })',
    /'string' is not assignable to type 'number'/,
  ],
  'a misspelt column in changed': [
    'drives.iterate({ rounds: 1, step: (rows) => rows, changed: (_, previous) => previous.select("modle") })',
    /"modle"/,
  ],
  'a window over text': ['drives.reduceByWindow({ time: "model", size: "1d" }, [], {})', /"model"/],
  'a sum of file names': [
    'drives.withColumns({ file: fileName() }).reduceByKey([], { n: sum("file") })',
    /'string' is not assignable/,
  ],
  'a misspelt param': ['drives.take(params.tpo)', /'tpo' does not exist/],
};

const job = (
  stages,
) => `import { count, defineJob, fileName, float, int, lag, minBy, param, sum, text } from 'millrace';
export default defineJob({
  name: 'job',
  inputs: { drives: { columns: { model: text(), failure: int(), celsius: float().nullable() } } },
  params: { top: param.int() },
  stages: ({ drives }, params) => ${stages},
});`;

const RIGHT = `import * as m from 'millrace';
import { checkJob, checkReducer } from 'millrace/testing';
import job from './job.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
export const run = await m.runJob(job, { inputs: { drives: 'drives.csv' } });
export const source: m.Column<string> = m.fileName();
export const places: m.RunOptions[] = [{ inputs: {}, output: 'a', partitionBy: ['k'] }, { inputs: {}, outputFile: 'a.csv' }];
export const checked = await checkJob(job, { drives: [] });
export const rows: Same<typeof run.outputs.result, { model: string; total: number }[]> = true;
export const same: Same<typeof checked, typeof run.outputs> = true;

export const streamed = m.streamJob(job, { inputs: { drives: new Set([{ model: 'a', failure: 1 }]) } });
export const streamedRows: Same<typeof streamed, AsyncIterableIterator<{ model: string; total: number }>> = true;
declare const two: m.Job<{ a: { a: number }[]; b: { b: string }[] }>;
export const [byName, byList] = [m.streamJob(two, { inputs: {}, only: 'b' }), m.streamJob(two, { inputs: {}, only: ['b'] })];
export const chosen: Same<typeof byName | typeof byList, AsyncIterableIterator<{ b: string }>> = true;
await m.runJob(two, { inputs: { piped: streamed, listed: [{ a: 1 }] } });
// @ts-expect-error: there is no such output
m.streamJob(two, { inputs: {}, only: 'c' });
// @ts-expect-error: rows are objects
await m.runJob(two, { inputs: { rows: [1] } });
// @ts-expect-error: text may be no time
export const time: number = m.parseTime('x');

// A project that emits declarations must be able to name whatever it exports.
export const columns = { id: m.bigint().nullable(), at: m.timestamp() };
export const sale = { day: m.date(), price: m.decimal(2).nullable() };
export const saleRow: Same<typeof sale, { day: m.Column<number>; price: m.Column<number | null> }> = true;
// @ts-expect-error: a decimal has a scale
m.decimal();
// @ts-expect-error: and no precision
m.decimal(15, 2);
export const params = { sizes: m.param.list(m.param.choice(['s', 'l'])) };
export const reducers = { a: m.sum('a'), b: m.quantile('b', 0.5), c: m.distinct('c'), d: m.count(), e: m.stddev('e') };
export const more = { a: m.sum('a').where((row: { b: boolean }) => row.b), b: m.maxBy('a', 'b'), c: m.mean((row: { a: number }) => row.a) };
declare const sales: m.Dataset<{ shop: string; price: number; at: number | null }>;
export const reduced = sales.reduceByKey(['shop'], {
  total: m.sum((row) => row.price * 2),
  maybe: m.max((row) => row.at),
  big: m.sum((row) => BigInt(row.price)),
  cheap: m.sum('price').where((row) => row.price < 1),
  both: m.mean((row) => row.price * 2).where((row) => row.at !== null),
  n: m.count().where((row) => row.shop.length > 1),
  names: m.collect((row: { shop: string }) => row.shop.length).where((row) => row.price > 1),
  first: m.first('shop'),
  last: m.last((row) => row.shop),
  earliest: m.minBy('shop', 'at'),
  dearest: m.maxBy('shop', (row) => row.price),
  label: m.maxBy((row) => [row.shop], 'price'),
  shops: m.approxDistinct('shop'),
  median: m.approxQuantile('price', 0.5),
  r: m.correlation('price', (row) => row.at),
});
type Reduced = { shop: string; total: number; maybe: number | null; big: bigint; cheap: number | null; both: number | null; n: number; names: number[];
  first: string; last: string; earliest: string | null; dearest: string; label: string[]; shops: number; median: number; r: number | null };
export const reducedRows: Same<typeof reduced, m.Dataset<Reduced>> = true;
export const windows = { n: m.rowNumber(), rank: m.rank(), dense: m.denseRank(), shop: m.lag('shop'), next: m.lead('price', 2) };
export const windowed = sales.over(['shop'], { orderBy: ['-at'], rows: 3 }, {
  ...windows,
  total: m.sum((row) => row.price * 2),
  latest: m.max('at'),
  cheap: m.sum('price').where((row) => row.price < 1),
});
type Windowed = { price: number; at: number | null; n: number; rank: number; dense: number; shop: string | null; next: number | null;
  total: number; latest: number | null; cheap: number | null };
export const windowedRows: Same<typeof windowed, m.Dataset<Windowed>> = true;
declare const shops: m.Dataset<{ name: string | null; city: string }>;
export const inner = sales.join(shops, { shop: 'name' });
export const right = sales.join(shops, { shop: 'name' }, { how: 'right' });
export const full = sales.join(shops.rename({ name: 'shop' }), ['shop'], { how: 'full' });
export const anti = sales.join(shops, { shop: 'name' }, { how: 'anti' });
export const joins: Same<[typeof inner, typeof right, typeof full, typeof anti], [
  m.Dataset<{ shop: string; price: number; at: number | null; city: string }>,
  m.Dataset<{ shop: string | null; price: number | null; at: number | null; city: string }>,
  m.Dataset<{ shop: string | null; price: number | null; at: number | null; city: string | null }>,
  typeof sales,
]> = true;
export const helpers = [m.calendar(), m.counter('rows')] as const;
export const own = m.defineReducer({ init: () => 0, add: (n, row: { a: number }) => n + row.a, merge: (a, b) => a + b });
export const total: number = checkReducer(own, [{ a: 1 }]);
export const step = (data: m.Dataset<{ a: number }>) => data.derive({ b: (row) => row.a }).reduceByKey(['b'], { own }).broadcast();
export const generic = <Row extends { a: number }>(data: m.Dataset<Row>) => data.filter((row) => row.a > 0);
export const parsed = m.defineJob({
  name: 'parsed',
  inputs: { events: { columns: { tags: m.json<string[]>().alias('a.tags').nullable(), text: m.text() } } },
  stages: ({ events }) => events.cast({ text: m.json() }),
});
export const events = await checkJob(parsed, { events: [] });
export const json: Same<typeof events.result, { tags: string[] | null; text: unknown }[]> = true;
export const iterated = (data: m.Dataset<{ a: number | null }>) =>
  data.iterate({ rounds: 2, step: (rows) => rows.dropNulls('a'), changed: (next) => next.reduceByKey([], {}) });
export const state: Same<ReturnType<typeof iterated>, m.Dataset<{ a: number | null }>> = true;
// @ts-expect-error: columns of different types are different types
export const wrong: m.Column<number> = m.text();
`;

const cwd = project(
  {
    ...Object.fromEntries(Object.values(MISTAKES).map(([stages], index) => [`mistake${index}.ts`, job(stages)])),
    'job.ts': job('drives.dropNulls("celsius").reduceByKey(["model"], { total: sum("celsius") }).take(params.top)'),
  },
  { types: [], lib: ['es2022'], skipLibCheck: false },
);
const errors = (await typeCheck(cwd)).split(/^(?=\S)/m);

test.each(Object.keys(MISTAKES).map((name, index) => [name, index]))('%s is a compile error', (name, index) => {
  expect(errors.filter((error) => error.startsWith(`mistake${index}.ts(6,`)).join('')).toMatch(MISTAKES[name][1]);
});

test('nothing else is, in the jobs or in the declarations', () => {
  expect(errors.filter((error) => !/^mistake\d+\.ts\(6,/.test(error))).toEqual([]);
});

test("types flow to the results, and a project's declarations can name them", async () => {
  const files = { 'right.ts': RIGHT, 'job.ts': job('drives.reduceByKey(["model"], { total: sum("failure") })') };
  const options = { types: [], skipLibCheck: false, declaration: true, noEmit: false, outDir: 'out' };
  expect(await typeCheck(project(files, options))).toBe('');
});
