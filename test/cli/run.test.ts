import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { millrace } from '../support/cli.js';
import { folder } from '../support/scratch.js';

const JOB = `import { defineJob, float, param, sum, text } from 'millrace';
import { withTax } from './lib/tax.js';

export default defineJob({
  name: 'sales',
  inputs: { sales: { columns: { shop: text(), price: float() } } },
  params: { rate: param.float({ default: 0 }) },
  stages: ({ sales }, { rate }) =>
    sales
      .derive({ gross: (row) => withTax(row.price, rate) })
      .reduceByKey(['shop'], { total: sum('gross') })
      .sortBy('shop'),
});
`;
const TAX = `export function withTax(price: number, rate: number): number {
  if (price < 0) throw new RangeError('no refunds');
  return price * (1 + rate);
}
`;
const SALES = 'shop,price\nb,1\na,2\nb,4\n';

/** Runs the job in a folder that has nothing installed. */
async function run(files, flags = '--workers 0', job = 'job.ts') {
  const cwd = folder({ [job]: JOB, 'lib/tax.ts': TAX, 'sales.csv': SALES, ...files });
  const result = await millrace(['run', job, 'sales.csv', ...flags.split(' ')], { cwd });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  return { ...result, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

function expectFailure({ code, stdout, stderr }, ...parts) {
  expect([code, stdout]).toEqual([1, '']);
  for (const part of parts) expect(stderr).toContain(part);
}

describe("a user's job", () => {
  test.each([
    ['job.ts', {}],
    ['job.js', { 'lib/tax.js': TAX.replaceAll(': number', '') }],
  ])('runs from %s, with its own imports', async (job, files) => {
    const { code, stdout, stderr } = await run(files, '--workers 2 --partition-size 8 --param rate=0.5', job);
    expect([code, stdout]).toEqual([0, 'shop,total\na,3\nb,7.5\n']);
    expect(stderr).toMatch(/^sales: 3 rows .* in, 2 rows out.* on 2 workers.*\n$/);
  });

  test.each([0, 2])('that throws shows its own file and line, and the row, with %i workers', async (workers) => {
    const result = await run({ 'sales.csv': `${SALES}c,-3\n` }, `--workers ${workers} --partition-size 8`);
    expectFailure(result, `${join('lib', 'tax.ts')}, line 2`, 'RangeError: no refunds', 'sales.csv, line 5', 'c,-3');
  });

  test.each([
    ['a misspelt column', 'row.price', 'row.prise', ['job.ts, line 10', '"prise"', '"price"']],
    ['a syntax error', "name: 'sales',", "name: 'sales',,", ['job.ts, line 5']],
    ['a misspelt import', /sum/g, 'summ', ['"summ"', '"sum"']],
    ['no export', 'export default', '', ['exports no job']],
  ])('with %s is told where', async (_, right, wrong, parts) => {
    expectFailure(await run({ 'job.ts': JOB.replace(right, wrong) }), ...parts);
  });
});

describe('bad input', () => {
  const files = { 'sales.csv': `${SALES}shop,price\nc,free\nd\na,8\n` };

  test('stops the run with file, line, column, value and advice', async () => {
    expectFailure(await run(files), 'sales.csv, line 6', '"price"', '"free"', '--on-bad-row skip');
  });

  test('can be skipped, counted and kept', async () => {
    const { code, stdout, stderr, read } = await run(
      files,
      '--workers 1 --on-bad-row skip --rejects bad.csv --stats stats.json',
    );
    expect([code, stdout]).toEqual([0, 'shop,total\na,10\nb,5\n']);
    expect(stderr).toMatch(/2 bad rows skipped; 1 repeated header skipped/);
    expect(parse(read('bad.csv'), { from: 2 })).toEqual([
      expect.arrayContaining(['sales.csv', '6', 'c,free']),
      expect.arrayContaining(['sales.csv', '7', 'd']),
    ]);
    expect(JSON.parse(read('stats.json'))).toMatchObject({ rows: 4, badRows: 2, repeatedHeaders: 1 });
  });

  test('that lacks a column names the closest', async () => {
    expectFailure(await run({ 'sales.csv': 'shop,prices,till\na,1,2\n' }), 'sales.csv', '"price"', '"prices"');
  });
});
