import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { count, text, timestamp } from '../../../src/index.js';
import { logicalTypeOf } from '../../../src/io/formats/parquet/logical-type.js';
import { samples } from '../../support/run.js';
import { file, folder } from '../../support/scratch.js';
import { converted, duckdb, duckdbParquet, rowsAt, scan } from './helpers.js';

const FORMATS = ['csv', 'jsonl', 'parquet', 'avro'];
const csv = (cells) => file(`at\n${cells.join('\n')}\n`);
const read = async (path, type = timestamp()) => (await rowsAt(path, { at: type })).map(({ at }) => at);
const rewritten = async (path, format) =>
  (await scan(path, { at: timestamp() }, { format, output: folder() })).files.result;
const typeIn = async (path) => (await duckdb(`DESCRIBE FROM '${path}'`))[0].column_type;

const seconds = fc.oneof(
  fc.integer({ min: -62_135_596_800, max: 253_402_300_799 }),
  fc.integer({ min: -9e9, max: 9e9 }),
  fc.constantFrom(-1, 0, 1_704_067_199, 253_402_300_799, 8_796_093_022, -8_796_093_023),
);
const nanoseconds = fc.oneof(
  fc.nat(999_999_999),
  fc.nat(999_999).map((microseconds) => microseconds * 1000),
  fc.constantFrom(0, 1, 999_999_000, 999_999_900, 999_999_999),
);
const TIMES = samples(fc.tuple(seconds, nanoseconds), 3000).map(([second, rest]) => ({
  second,
  ticks: BigInt(second) * 10n ** 9n + BigInt(rest),
  iso: `${new Date(second * 1000).toISOString().slice(0, 20)}${String(rest).padStart(9, '0')}`,
}));
const CELLS = TIMES.map(({ iso }) => iso.replace(/0{1,8}$/, ''));

function decimal(ticks, places) {
  const digits = String(ticks < 0n ? -ticks : ticks).padStart(places + 1, '0');
  return `${ticks < 0n ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0*$/, '');
}

describe('timestamp()', () => {
  test('is never written later than it was read, and keeps the microseconds that a double can', async () => {
    const lines = readFileSync(await rewritten(csv(CELLS), 'csv'), 'utf8').split('\n');
    const wrong = TIMES.filter(({ iso, second }, row) => {
      const shown = lines[row + 1].slice(0, -1).padEnd(26, '0');
      const kept = Math.abs(second) < 8_796_093_022 ? 26 : 23;
      return shown > iso || shown.slice(0, kept) !== iso.slice(0, kept);
    });
    expect(wrong).toEqual([]);
  });

  test('is the same from the kernel, from JavaScript and from Unix time', async () => {
    const times = await read(csv(CELLS));
    const jsonl = (cells) => file(cells.map((cell) => `{"at":${cell}}\n`).join(''));
    expect(await read(jsonl(CELLS.map((cell) => `"${cell}"`)))).toEqual(times);
    for (const [unit, places] of [
      ['seconds', 9],
      ['milliseconds', 6],
      ['microseconds', 3],
    ] as const) {
      const cells = TIMES.map(({ ticks }) => decimal(ticks, places));
      expect(await read(csv(cells), timestamp({ unit }))).toEqual(times);
      expect(await read(jsonl(cells), timestamp({ unit }))).toEqual(times);
    }
  });

  test('reads whole microseconds of any length as the same times', async () => {
    for (const count of [999_999_999_999_999n, 1_704_067_199_999_999n, 9_007_199_254_740_991n]) {
      const iso = `${new Date(Number(count / 1000n)).toISOString().slice(0, -1)}${count % 1000n}`;
      expect(await read(csv([count]), timestamp({ unit: 'microseconds' }))).toEqual(await read(csv([iso])));
    }
  });

  test.for(FORMATS)('comes back the same from %s, infinite or not', async (format) => {
    const source = csv([...TIMES.map(({ iso }) => iso.slice(0, 26)), '+010000-01-01', 'infinity', '-infinity']);
    const times = await read(source);
    expect(times.slice(-3)).toEqual([Date.UTC(10_000, 0), Infinity, -Infinity]);
    expect(await read(await rewritten(source, format))).toEqual(times);
  });

  test('is infinite for DuckDB too, both ways', async () => {
    const path = await rewritten(csv(['infinity', '2024-01-01', '-infinity']), 'parquet');
    expect(await typeIn(path)).toBe('TIMESTAMP WITH TIME ZONE');
    expect(await duckdb(`SELECT 1 FROM '${path}' WHERE isinf("at")`)).toHaveLength(2);
    for (const type of ['DATE', 'TIMESTAMP', 'TIMESTAMP_NS']) {
      const stored = await duckdbParquet(`SELECT unnest(['infinity', '-infinity'])::${type} AS "at"`);
      expect([await read(stored), await read(stored, text())]).toEqual([
        [Infinity, -Infinity],
        ['Infinity', '-Infinity'],
      ]);
    }
  });

  test.for([0, Date.UTC(9000, 0)])('stays in its window, from the origin %i', async (origin) => {
    const days = ['1969-12-31', '2023-12-31', '9999-12-31'];
    const stages = (rows) =>
      rows.reduceByWindow({ time: 'at', size: '1d', origin }, [], { n: count() }).sortBy('window_start');
    const rows = await rowsAt(csv(days.map((day) => `${day} 23:59:59.999999999`)), { at: timestamp() }, { stages });
    expect(rows.map((row) => row.window_start)).toEqual(days.map(Date.parse));
  });
});

describe('stored times keep every digit', () => {
  test.for([
    ['TIMESTAMP_NS', '2024-01-01T23:59:59.999999999Z', 'TIMESTAMP_NS'],
    ['TIMESTAMP_NS', '1969-12-31T23:59:59.999999001Z', 'TIMESTAMP_NS'],
    ['TIMESTAMP', '1969-12-31T23:59:59.999999Z', 'TIMESTAMP WITH TIME ZONE'],
    ['TIMESTAMP', '9999-12-31T23:59:59.999999Z', 'TIMESTAMP WITH TIME ZONE'],
    ['TIMESTAMP', '0001-01-01T00:00:00.000001Z', 'TIMESTAMP WITH TIME ZONE'],
    ['TIMESTAMP', '+290000-02-29T00:00:00.000001Z', 'TIMESTAMP WITH TIME ZONE'],
    ['TIMESTAMP', 'Infinity', 'TIMESTAMP WITH TIME ZONE'],
  ])('%s %s', async ([type, iso, writtenType]) => {
    const values = `SELECT unnest(['${iso.replace('+', '')}', '2024-01-01'])::${type} AS t`;
    const source = await duckdbParquet(`SELECT t AS "at", [[t, NULL]] AS list, {'t': t} AS struct FROM (${values})`);
    const expected = [iso, '2024-01-01T00:00:00.000Z'];
    const columns = { at: text(), list: text(), struct: text() };
    const rows = expected.map((at) => ({ at, list: `[["${at}",null]]`, struct: `{"t":"${at}"}` }));
    expect(await rowsAt(source, columns)).toEqual(rows);
    expect(await read(await converted(source, 'csv'), text())).toEqual(expected);
    expect(await rowsAt(await converted(source, 'jsonl'), columns)).toEqual(rows);
    const path = await converted(await converted(source, 'avro'), 'parquet');
    expect(await rowsAt(path, columns)).toEqual(rows);
    const types = (await duckdb(`DESCRIBE FROM '${path}'`)).map((column) => column.column_type);
    expect(types).toEqual([writtenType, `${writtenType}[][]`, 'VARCHAR']);
  });

  test('as text, where no unit holds them all', async () => {
    const sources = await Promise.all(
      ["TIMESTAMP_NS '2024-01-01 00:00:00.000000001'", "TIMESTAMP '9999-12-31'"].map((at) =>
        duckdbParquet(`SELECT ${at} AS "at"`),
      ),
    );
    const path = await converted(sources, 'parquet');
    expect(await duckdb(`FROM '${path}'`)).toEqual([
      { at: '2024-01-01T00:00:00.000000001Z' },
      { at: '9999-12-31T00:00:00.000Z' },
    ]);
  });

  test('INT96 and times of day', () => {
    const lastNanosecond = 86_399_999_999_999n;
    const stored = logicalTypeOf({ name: 'at', type: 'INT96' }).value((5_373_484n << 64n) | lastNanosecond);
    expect([stored.text(), Math.floor(stored.time)]).toEqual([
      '9999-12-31T23:59:59.999999999Z',
      Date.UTC(10_000, 0) - 1,
    ]);
    const clock = logicalTypeOf({ name: 'at', type: 'INT64', logical_type: { type: 'TIME', unit: 'NANOS' } });
    expect([clock.value(lastNanosecond), clock.value(lastNanosecond + 1n)]).toEqual([
      '23:59:59.999999999',
      '24:00:00.000',
    ]);
  });
});
