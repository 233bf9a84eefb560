import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convertFiles } from '../../src/cli/commands/convert/convert.js';
import { inspectInput } from '../../src/cli/commands/inspect/inspect-input.js';
import { kindOfPlainText } from '../../src/cli/commands/inspect/plain-text.js';
import { scaffold } from '../../src/cli/commands/new/scaffold.js';
import { defineJob, runJob, text } from '../../src/index.js';
import { file, folder } from '../support/scratch.js';

const ACCESS = '192.0.2.1 - - [10/Oct/2000:13:55:36 -0700] "GET /a,b HTTP/1.0" 200 5 "-" "A (KHTML, like Gecko)"';
const thrice = (line) => `${line}\n`.repeat(3);

test.each([
  thrice(ACCESS),
  thrice('Oct  1 22:14:15 host sshd[1]: Accepted key for a'),
  thrice('<34>1 2003-10-11T22:14:15.003Z host su - ID47 - failed'),
  thrice('2024-01-31 10:00:00,123 INFO [main] started'),
  thrice('2024-01-31 10:00:00.123 | INFO | started'),
  thrice('2024/01/31 10:00:00 [error] 1#1: open() failed, client: 192.0.2.1'),
  thrice('[Wed Oct 11 14:32:52 2000] [error] denied'),
  thrice('time=2024-01-31T10:00:00Z level=info msg="a, b"'),
  '2024-01-31T10:00:00Z ERROR failed\njava.lang.Error: x\n\tat a.b(C.java:1)\n\tat a.c(C.java:2)\n',
  '2024/01/31 10:00:00 listening on port 80\n2024/01/31 10:00:01 done\n',
])('takes %j for a log', (top) => expect(kindOfPlainText('input', top)).toBe('a log'));

test.each([
  'A Title\n\nIt was late, and the mill had stopped; nobody\nknew why. "Go and see," she said, and\nhe went at once.\n',
  'It was late, and dark.\nHe went out, alone.\n',
  readFileSync('data/text.txt', 'utf8').slice(0, 20_000),
])('takes prose %# for plain text', (top) => expect(kindOfPlainText('input', top)).toBe('plain text'));

test.each([
  `time,level,message\n${thrice('2024-01-31 10:00:00,INFO,the job has started')}`,
  thrice('2024-01-31 10:00:00,INFO,the job has started'),
  thrice('2024-01-31 10:00:00\tINFO\tthe job has started'),
  `time level count\n${thrice('10:00:00 INFO 5')}`,
  `level|text\n${thrice('INFO |a b c d e')}`,
  `name, town\n${thrice('Ann Lee, New York')}`,
  `review text\n${thrice('It was a very good film.')}`,
  'id,note\n1,"One line of it, and\nthen there is another one\nand then a third line"\n',
  'A report of all the sales\na,b,c\n1,some more words here\n2,some more words here,3,4\n',
  thrice('2024-01-31 10:00:00  1.5  2.5'),
  '',
])('leaves %j to be a table', (top) => expect(kindOfPlainText('input', top)).toBeUndefined());

test('inspect and new choose lines unless told otherwise', async () => {
  const path = file(thrice(ACCESS), 'access.log');
  expect(await inspectInput(path)).toMatchObject({
    format: 'lines',
    columns: [{ name: 'line', type: 'text', nullable: false }],
    rows: [[ACCESS], [ACCESS], [ACCESS]],
    warnings: [expect.stringContaining('--input-format lines')],
  });
  expect((await inspectInput(path, { read: { format: 'csv', quote: false } })).format).toBe('CSV');
  const { jobFile } = await scaffold(join(folder(), 'job'), path, {});
  expect(readFileSync(jobFile, 'utf8')).toMatch(/format: 'lines',.* line: text\(\),/s);
});

test('--input-format lines reads any text, for convert and for a job of one column', async () => {
  const [path, output] = [file('a,"b\n\n{"c":1}\n'), join(folder(), 'lines.jsonl')];
  const options = { read: { format: 'lines' }, workers: 0 };
  await convertFiles({ paths: [path], file: output, ...options });
  expect(readFileSync(output, 'utf8')).toBe('{"line":"a,\\"b"}\n{"line":"{\\"c\\":1}"}\n');
  const run = (columns) =>
    runJob(defineJob({ name: 'a', inputs: { rows: { columns } }, stages: ({ rows }) => rows }), {
      inputs: { rows: path },
      ...options,
    });
  expect((await run({ a: text() })).outputs.result).toEqual([{ a: 'a,"b' }, { a: '{"c":1}' }]);
  await expect(run({ a: text(), b: text() })).rejects.toThrow('gives one column');
});
