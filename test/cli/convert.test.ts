import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspectInput } from '../../src/cli/commands/inspect/inspect-input.js';
import { inspectionText } from '../../src/cli/commands/inspect/report.js';
import { runJob } from '../../src/index.js';
import { converted, tar, zip } from '../io/formats/helpers.js';
import { millrace, root } from '../support/cli.js';
import { file, folder } from '../support/scratch.js';

const convertedText = async (path, extension, options = {}) =>
  readFileSync(await converted(path, extension, options), 'utf8');

describe('convert', () => {
  test('CSV cells stay text unless they are given types', async () => {
    const path = file('id;2024;at\n007;1,5;13.02.2024\n');
    expect(await convertedText(path, 'jsonl')).toBe('{"id":"007","2024":"1,5","at":"13.02.2024"}\n');
    const types = new Map(Object.entries({ id: 'int', 2024: 'float', at: 'timestamp' }));
    expect(await convertedText(path, 'jsonl', { types })).toBe('{"id":7,"2024":1.5,"at":"2024-02-13T00:00:00.000Z"}\n');
  });

  test.for([
    [',a,a\n0,1,2\n', 'column1,a,a_2\n0,1,2\n'],
    ['a,b,\n1,2,\n', 'a,b\n1,2\n'],
    ['Oslo;1.5\nRome;2\n', 'column1,column2\nOslo,1.5\nRome,2\n'],
    ['Report\na,b,c\n1,2,3\n', 'a,b,c\n1,2,3\n'],
    ['', ''],
  ])('%j keeps every cell', async ([content, expected]) =>
    expect(await convertedText(file(content), 'csv')).toBe(expected),
  );

  test('a late value in a nameless last column is not lost', async () => {
    await expect(converted(file(`a,b,\n${'1,2,\n'.repeat(100)}1,2,3\n`), 'csv')).rejects.toThrow('line 102');
  });

  test('it takes the columns of all files, and the keys of all lines', async () => {
    const path = folder({ 'a.csv': 'a,b\n1,2\n', 'b.csv': 'c,B\n3,4\n' });
    expect(await convertedText(path, 'csv')).toBe('a,b,c\n1,2,\n,4,3\n');
    const lines = file(`${'{"a":1}\n'.repeat(20_000)}{"a":0.5,"late":[12345678901234567891]}\n`);
    const back = await convertedText(await converted(lines, 'avro'), 'jsonl');
    expect(back.endsWith('{"a":1,"late":null}\n{"a":0.5,"late":[12345678901234567891]}\n')).toBe(true);
  });

  test.for([
    ['Place,,Sales\ncity,land,sum\nOslo,NO,1\n', /--skip-rows/],
    ['land,2023,2024\nNO,1,2\n', /--no-header/],
    ['1,2\n3,4\n', /--header/],
  ])('doubt about the header of %j draws a warning', async ([content, advice]) => {
    expect((await inspectInput(file(content))).warnings).toEqual([expect.stringMatching(advice)]);
  });

  test('--column renames', async () => {
    expect(await convertedText(file('a,b\n1,2\n'), 'csv', { read: { columns: { x: 'b' } } })).toBe('a,x\n1,2\n');
  });

  test('wrong usage is named', async () => {
    const path = file('name\nx\n');
    await expect(converted(path, 'xlsx')).rejects.toThrow('does not show a format');
    await expect(converted(path, 'csv', { types: new Map([['nam', 'int']]) })).rejects.toThrow('Did you mean "name"');
    await expect(converted(path, 'csv', { types: new Map([['name', 'str']]) })).rejects.toThrow('no type "str"');
    await expect(converted(path, 'csv', { file: path })).rejects.toThrow('would overwrite the input');
  });

  test.for([
    ['vault-temperature', 'drives.csv'],
    ['peak-load-houses', 'plugs.csv'],
  ])('%s gives the same answer from all four formats', async ([job, sample]) => {
    const source = join(root, 'data', sample);
    const [input] = Object.keys((await import(`../../jobs/${job}.ts`)).default.inputs);
    const answer = async (path) => (await runJob(job, { inputs: { [input]: path }, workers: 0 })).outputs;
    const expected = await answer(source);
    expect(Object.values(expected)[0].length).toBeGreaterThan(0);
    for (const format of ['csv', 'jsonl', 'parquet', 'avro'])
      expect(await answer(await converted(source, format, { schema: job })), format).toEqual(expected);
  });
});

describe('suggested types', () => {
  test.for([
    ['int', '1', '-20'],
    ['int?', '1', 'NA'],
    ['float', '31.0', '2'],
    ['float', '"1,5"', '2'],
    ['text', '0000010', '12'],
    ['text', '+390612345', '12'],
    ['text', '12345678901234567891', '1'],
    ['bigint', '9007199254740993', '1'],
    ['text', '"1,234"', '2'],
    ['bool', 'true', 'FALSE'],
    ['timestamp?', '2024-03-01T10:30:00Z', ''],
    ['text', 'NA', 'x'],
    ['text?', '', ''],
  ])('%s for %s and %s', async ([expected, ...cells]) => {
    const { columns } = await inspectInput(file(`id,v\n${cells.map((cell) => `1,${cell}\n`).join('')}`));
    expect(columns[1].type + (columns[1].nullable ? '?' : '')).toBe(expected);
  });

  test.for(['jsonl', 'parquet', 'avro'])('of %s', async (format) => {
    const path = file('{"i":1,"f":0.5,"t":"12","d":"2024-03-01","b":true,"big":9007199254740993}\n');
    const { columns } = await inspectInput(await converted(path, format));
    expect(columns.map(({ type }) => type)).toEqual(['int', 'float', 'text', 'timestamp', 'bool', 'bigint']);
  });
});

describe('the command line', () => {
  test('converts standard input on the pool, and reads the result from a pipe', async () => {
    const [output, rejects] = ['result.parquet', 'bad.csv'].map((name) => join(folder(), name));
    const flags = ['--output', output, '--types', 'n=int', '--workers', '2'];
    const input = zip({ 'a.csv': 'n,t\n1,\x1b[2J\nx,y\n' });
    const failed = await millrace(['convert', '-', ...flags], { input });
    expect([failed.code, existsSync(output)]).toEqual([1, false]);
    expect(failed.stderr).toContain('Error: standard input/a.csv, line 3');
    const run = await millrace(['convert', '-', ...flags, '--on-bad-row', 'skip', '--rejects', rejects], { input });
    expect(run.stderr).toMatch(/1 row out .* on 2 workers/);

    const { stdout } = await millrace(['inspect', '-'], { input: readFileSync(output) });
    expect(stdout).toMatch(/format +Parquet.*\nn +int\(\)\nt +text\(\).*\n1 +\\u001b\[2J\n/s);
  });

  test('the build reads a tar, and writes Avro to a pipe', async () => {
    const input = await tar({ 'a.txt': 'b a b\n' });
    const { bytes } = await millrace(['run', 'word-count', '-', '--format', 'avro'], { input });
    expect(await convertedText(file(bytes), 'csv')).toBe('word,count\nb,2\na,1\n');
  });

  test('inspect shows what was detected', async () => {
    const { stdout } = await millrace(['inspect', file(Buffer.from('\ufeffTitle\na;b;c\n1;2;3\n', 'utf16le'))]);
    expect(stdout).toMatch(/encoding +utf-16le\ndelimiter +;\nquote +"\nheader +line 2\n/);
  });
});

describe('formulas', () => {
  const path = file('a,n\n=1+1,-1\n@x,2\n');
  const types = new Map([['n', 'int']]);

  test('--spreadsheet defuses text, and leaves numbers', async () => {
    expect(await convertedText(path, 'csv', { types, spreadsheet: true })).toBe("\ufeffa,n\n'=1+1,-1\n'@x,2\n");
  });

  test('without it the result is exact, with one warning', async () => {
    const output = join(folder(), 'result.csv');
    const { stderr } = await millrace(['convert', path, '--output', output, '--workers', '0']);
    expect(stderr.match(/--spreadsheet/g)).toHaveLength(1);
    expect(readFileSync(output, 'utf8')).toBe(readFileSync(path, 'utf8'));
  });
});

test('inspect shows a list as the suggested text() reads it', async () => {
  expect(inspectionText(await inspectInput(file('{"tags":["a","b"]}\n', 'tags.jsonl')), 1)).toContain('["a","b"]');
});
