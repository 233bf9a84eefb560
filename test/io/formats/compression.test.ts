import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { decompressZstd } from 'hyparquet-compressors';
import { expect, test } from 'vitest';
import { convertFiles } from '../../../src/cli/commands/convert/convert.js';
import { int, text } from '../../../src/index.js';
import { loadZstd } from '../../../src/io/archives/zstd.js';
import { file, folder } from '../../support/scratch.js';
import { duckdb, scan } from './helpers.js';

const COLUMNS = { id: int(), name: text() };
const CSV = `id,name\n${Array.from({ length: 3000 }, (_, id) => `${id},name ${id % 7}\n`).join('')}`;
const input = file(CSV);
const UNPACK = { gzip: gunzipSync, zstd: (bytes) => Buffer.from(decompressZstd(bytes)) };
const hidden = (row) => JSON.parse(JSON.stringify(row));
const STAGES = {
  'in the workers': (rows) => rows,
  'in the driver': (rows) => rows.map((row) => hidden(row)),
  'with no rows': (rows) => rows.filter((row) => row.id < 0),
};

async function write(options) {
  return (await scan(input, COLUMNS, { output: folder(), partitionSize: 8192, ...options })).files.result;
}

const cases = ['csv', 'jsonl'].flatMap((format) =>
  Object.keys(UNPACK).flatMap((compression) => Object.keys(STAGES).map((where) => [format, compression, where])),
);

test.for(cases)('%s with %s, encoded %s, unpacks to the plain result', async ([format, compression, where]) => {
  const options = { format, stages: STAGES[where] };
  const path = await write({ ...options, compression });
  expect(path).toMatch(new RegExp(`result\\.${format}\\.${compression === 'gzip' ? 'gz' : 'zst'}$`));
  expect(UNPACK[compression](readFileSync(path)).toString()).toBe(readFileSync(await write(options), 'utf8'));
});

test.for(Object.keys(UNPACK))('DuckDB reads every block of CSV with %s', async (compression) => {
  const [{ n }] = await duckdb(`SELECT count(*)::INT AS n FROM '${await write({ compression })}'`);
  expect(n).toBe(3000);
});

test('convert takes the compression from the name', async () => {
  const target = join(folder(), 'rows.csv.gz');
  await convertFiles({ paths: [input], file: target, workers: 0 });
  expect(gunzipSync(readFileSync(target)).toString()).toBe(CSV);
});

test('a compression that the format lacks is refused', async () => {
  await expect(write({ compression: 'snappy' })).rejects.toThrow(/For csv, --compression takes "gzip".* not "snappy"/);
  await expect(write({ compression: 'gzip', output: undefined })).rejects.toThrow(/needs `output`/);
});

test('zstd data is read across frames, and only if it has the stated size', async () => {
  const { compress, decompress } = await loadZstd();
  const frames = Buffer.concat([compress(Buffer.from('one ')), compress(Buffer.from('two'))]);
  expect(Buffer.from(decompress(frames, 7)).toString()).toBe('one two');
  for (const size of [6, 8]) expect(() => decompress(frames, size)).toThrow(/damaged/);
  expect(() => decompress(frames.subarray(0, -1), 7)).toThrow(/damaged/);
});
