import { afterEach, expect, test, vi } from 'vitest';
import { fuzzAligned } from '../../../scripts/fuzz/aligned-fuzz.js';
import { int, text } from '../../../src/index.js';
import { PlainReader } from '../../../src/io/formats/csv/plain-reader.js';
import { file } from '../../support/scratch.js';
import { scan } from './helpers.js';

const columns = { n: int(), name: text().nullable() };
const options = { read: { delimiter: ' ' }, onBadRow: 'skip' };

afterEach(() => vi.restoreAllMocks());

test('padding, quotes, repeated headers and bad rows need no csv-parse, wherever the file is cut', async () => {
  const slow = vi.spyOn(PlainReader.prototype, 'read');
  const path = file('  n  name\n  1  "a ""b"""\t\r\n   \n"n"\tname\n 22\t5\'10"\n  x  c\n  4\n333  ""');
  for (const partitionSize of [1, 7, 1000]) {
    const { rows, stats } = await scan(path, columns, { ...options, partitionSize });
    expect(rows).toEqual([
      { n: 1, name: 'a "b"' },
      { n: 22, name: '5\'10"' },
      { n: 333, name: null },
    ]);
    expect(stats.badRows).toBe(2);
  }
  expect(slow).not.toHaveBeenCalled();
});

test('only the chunk around a broken quote goes to csv-parse, and rows keep their order', async () => {
  const slow = vi.spyOn(PlainReader.prototype, 'read');
  const numbers = Array.from({ length: 60_000 }, (_, n) => n);
  const lines = numbers.map((n) => `${n}     ${n === 30_000 ? '"a"b' : 'name'}\n`);
  const { rows, warnings } = await scan(file(`n name\n${lines.join('')}`), columns, options);
  expect(rows.map(({ n }) => n).join()).toBe(numbers.toSpliced(30_000, 1).join());
  expect(warnings.join()).toMatch(/line 30002: a quoted value goes on/);
  expect(slow).toHaveBeenCalledOnce();
});

test('the kernel agrees with csv-parse on random and damaged lines', async () => {
  const kinds = new Set();
  for (let seed = 1; seed <= 500; seed++) kinds.add(await fuzzAligned(seed));
  expect([...kinds].sort()).toEqual(['bad rows', 'refused', 'sound']);
});

test('a record in which csv-parse finds no field is a bad row', async () => {
  expect(await fuzzAligned(51029)).toBe('bad rows');
});
