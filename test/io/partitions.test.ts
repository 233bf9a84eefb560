import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { heap } from '../../src/data/kernel/heap.js';
import { counter, defineJob, int, runJob, text } from '../../src/index.js';
import { RecordScanner } from '../../src/io/formats/text/record-scanner.js';
import { Tally } from '../../src/io/input/tally.js';
import { runOn } from '../support/run.js';
import { file, folder } from '../support/scratch.js';

const COLUMNS = { id: int(), a: text().nullable(), b: text().nullable() };
const pieces = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 4 }).map((chosen) => chosen.join(''));
const quote = (value) => `"${value.replaceAll('"', '""')}"`;
const bare = pieces('x', 'é', '€', '😀', '2.5"', 'y""', 'a b', 'w'.repeat(61));
const quoted = pieces('x', '😀', '"', ',', '\n', '\r\n', '\n7,looks like,a row\n', '\n8,"a","row"\n', '","').map(quote);
const field = fc.oneof(bare, quoted);
const csvText = fc
  .tuple(fc.array(fc.tuple(field, field), { minLength: 1, maxLength: 6 }), fc.constantFrom('\n', '\r\n'), fc.boolean())
  .map(([rows, end, final]) => ['id,a,b', ...rows.map((row, id) => `${id},${row}`)].join(end) + (final ? end : ''));

function expectedOf(csv) {
  const records = parse(csv, { columns: true, relax_quotes: true });
  return records.map(({ id, a, b }) => ({ id: Number(id), a: a || null, b: b || null }));
}

describe.each([
  ['a file', (csv) => file(csv)],
  ['a gzip stream', (csv) => file(gzipSync(csv), 'input.csv.gz')],
])('%s', (kind, write) => {
  const read = async (path, partitionSize) =>
    (await runOn(path, COLUMNS, (rows) => rows, { partitionSize })).outputs.result;

  test('gives the rows of csv-parse at every partition size', async () => {
    const csv = 'id,a,b\r\n1,"x\r\n2,y,z\r\n",2.5"\r\n3,"""é"",",😀\r\n4,"\n5,""p"",q",""\r\n6,€","a,b"';
    const path = write(csv);
    for (let size = 1; size <= Buffer.byteLength(csv); size++)
      expect(await read(path, size), `${size}`).toEqual(expectedOf(csv));
  });

  test('gives the rows of csv-parse for any text', async () => {
    const size = fc.oneof(fc.integer({ min: 3, max: 20 }), fc.integer({ min: 21, max: 400 }));
    const property = fc.asyncProperty(csvText, size, async (csv, partitionSize) => {
      expect(await read(write(csv), partitionSize)).toEqual(expectedOf(csv));
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("gives the rows of csv-parse across the reader's buffers, and for a record larger than one", async () => {
    const cells = fc.sample(field, { seed: 2, numRuns: 500 });
    const lines = Array.from({ length: 9000 }, (_, id) => `${id},${cells[id % 500]},${cells[id % 499]}\r\n`);
    lines[4000] = `4000,${quote('1,"é",3\n'.repeat(30_000))},end\r\n`;
    const csv = `id,a,b\r\n${lines.join('')}`;
    const [path, expected] = [write(csv), expectedOf(csv)];
    for (const size of ['50KiB', '16MiB']) expect(await read(path, size)).toEqual(expected);
  });

  describe('with quoted lines that look like rows', () => {
    // Each record takes 8 lines. Read from within its quotes, it has both good and bad rows.
    const record = (id) => `${id},"${'\n-1,x,y\nbad,x,y'.repeat(3)}\n-1,x",z\n`;
    const ids = Array.from({ length: 12 }, (_, id) => (id % 5 === 4 ? `no${id}` : id));
    const csv = `id,a,b\n${ids.map(record).join('')}`;
    const seen = counter('seen');
    const stages = (rows) =>
      rows
        .filter((row) => {
          if (row.id < 0) throw new Error('This row is inside quotes');
          seen.add();
          return true;
        })
        .select('id');

    test('rows, counters and bad rows count once, with their lines', async () => {
      let reruns = 0;
      for (const partitionSize of [7, 16, 33, 50, 100, 4096]) {
        const rejects = join(folder(), 'rejects.csv');
        const { outputs, stats } = await runOn(write(csv), COLUMNS, stages, {
          partitionSize,
          onBadRow: 'skip',
          rejects,
        });
        expect(outputs.result.map((row) => row.id)).toEqual(ids.filter(Number.isInteger));
        expect(stats).toMatchObject({ rows: 10, badRows: 2, counters: { seen: 10 } });
        expect(parse(readFileSync(rejects), { columns: true }).map((row) => row.line)).toEqual(['34', '74']);
        reruns += stats.reruns;
      }
      if (kind === 'a file') expect(reruns).toBeGreaterThan(0);
    });

    test.each([7, 16, 33, 50, 100])('the first true bad row stops a run in partitions of %i', async (partitionSize) => {
      await expect(runOn(write(csv), COLUMNS, stages, { partitionSize })).rejects.toThrow(/line 34: .*"no4"/);
    });
  });

  test('repeated headers are skipped and counted at any cut', async () => {
    const path = write('id,a,b\n1,x,y\nid,a,b\n\n2,x,y\nid,a,b\n');
    for (let partitionSize = 2; partitionSize < 30; partitionSize += 3) {
      const { outputs, stats } = await runOn(path, COLUMNS, (rows) => rows.select('id'), { partitionSize });
      expect([outputs.result, stats.repeatedHeaders]).toEqual([[{ id: 1 }, { id: 2 }], 2]);
    }
  });
});

test('folders and globs of parts with no header are read in the order of their names', async () => {
  const parts = folder({ 'part-1.csv.gz': gzipSync('3,c\n'), 'part-0.csv.gz': gzipSync('1,a\n2,b') });
  const job = defineJob({
    name: 'parts',
    inputs: { rows: { header: false, columns: { name: text().at(1) } } },
    stages: ({ rows }) => rows,
  });
  for (const rows of [parts, join(parts, '*.csv.gz')]) {
    const { outputs } = await runJob(job, { inputs: { rows }, workers: 0, partitionSize: 3 });
    expect(outputs.result).toEqual([{ name: 'a' }, { name: 'b' }, { name: 'c' }]);
  }
});

test('lines of text are taken as they are', async () => {
  const job = defineJob({
    name: 'lines',
    inputs: { rows: { format: 'lines', columns: { line: text() } } },
    stages: ({ rows }) => rows,
  });
  const rows = file('"open, é\r\n\n a\tb \nlast😀', 'input.txt');
  for (const partitionSize of [1, 2, 5, 100]) {
    const { outputs } = await runJob(job, { inputs: { rows }, workers: 0, partitionSize });
    expect(outputs.result.map((row) => row.line)).toEqual(['"open, é', ' a\tb ', 'last😀']);
  }
});

test('batches do not depend on how the bytes arrive', () => {
  const bytes = Buffer.from('some,"cells\nhere",12345\n'.repeat(50_000));
  const chunksWith = (step) => {
    heap.reset();
    const sizes = [];
    const framing = { delimiter: 44, quote: 34, lineEnd: 10 };
    const scanner = new RecordScanner(framing, 3, 2 ** 24, new Tally('fail'), (chunk) =>
      sizes.push(chunk.recordEnds.length),
    );
    for (let at = 0; at < bytes.length; at += step) scanner.push(bytes.subarray(at, at + step));
    scanner.finish(true);
    return sizes;
  };
  const whole = chunksWith(bytes.length);
  expect(whole.reduce((sum, size) => sum + size)).toBe(50_000);
  expect(whole.length).toBeGreaterThan(3);
  for (const step of [999, 65_536, 200_001]) expect(chunksWith(step)).toEqual(whole);
});

test.each([
  ['two short lines that together are as wide as a row', '7,x\ny\n', 2],
  ['a line as wide as two rows, beside a blank one', '7,x,y,8,x,y\n\n', 1],
  ['a long line beside a short one', '7,x,y,z\n8,x\n', 2],
])('%s are not taken for rows', async (_, odd, badRows) => {
  const rows = '1,a,b\n'.repeat(50);
  const path = file(`id,a,b\n${rows}${odd}${rows}`);
  const { outputs, stats } = await runOn(path, COLUMNS, (data) => data, { onBadRow: 'skip' });
  expect([outputs.result, stats.badRows]).toEqual([new Array(100).fill({ id: 1, a: 'a', b: 'b' }), badRows]);
});

test('lines are counted alike in stretches with quotes and without', async () => {
  const plain = '1,a,b\n\n'.repeat(40_000);
  const path = file(`id,a,b\n${plain}2,"two\nlines",b\n${plain}3,a,b\r\n${plain}x,a,b\n`);
  await expect(runOn(path, COLUMNS, (data) => data.take(1e6))).rejects.toThrow('line 240005:');
});
