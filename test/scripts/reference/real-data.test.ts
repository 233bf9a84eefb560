import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { compareCsv } from '../../../scripts/reference/compare.js';
import { lacks } from '../../support/needs.js';
import { readOutputs, run, temporaryFile } from './helpers.js';

const folder = process.env.MILLRACE_DATA;
const read = (...path) => readFileSync(join(folder, ...path), 'utf8');

if (!lacks('the real data in MILLRACE_DATA', folder)) {
  test.each(JSON.parse(read('cases.json')))('$name', async ({ name, job, inputs, params, flags }) => {
    const paths = Object.fromEntries(Object.entries(inputs).map(([input, path]) => [input, join(folder, path)]));
    // The only bad row in these cases is a last line that was cut short.
    if (flags.includes('skip')) paths.drives = temporaryFile(read(inputs.drives).replace(/\n[^\n]+\n?$/, '\n'));
    const actual = await run(job, paths, params);
    const expected = readOutputs(join(folder, 'expected', name));
    expect(Object.keys(actual)).toEqual(Object.keys(expected));
    for (const output in expected) expect(compareCsv(actual[output], expected[output]), output).toBeUndefined();
  });

  test.each(readdirSync(join(folder, '1brc')).filter((file) => file.endsWith('.out')))('1brc %s', async (answer) => {
    const { result } = await run('station-temperatures', {
      measurements: join(folder, '1brc', answer.replace(/out$/, 'txt')),
    });
    const stations = parse(result, { from: 2 }).map(([station, ...numbers]) => `${station}=${numbers.join('/')}`);
    expect(`{${stations.join(', ')}}`).toBe(read('1brc', answer).trimEnd());
  });
} else {
  test.skip('the reference gives the right answers on the real data in MILLRACE_DATA');
}
