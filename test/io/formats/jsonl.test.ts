import { expect, test, vi } from 'vitest';
import { fuzzJson } from '../../../scripts/fuzz/json-fuzz.js';
import { bigint, bool, count, float, int, text, timestamp } from '../../../src/index.js';
import { LineReader } from '../../../src/io/formats/jsonl/line-reader.js';
import { file } from '../../support/scratch.js';
import { rowsIn, scan } from './helpers.js';

test('reads every type, wherever the file is cut', async () => {
  const content =
    '\ufeff{"t":"é\\n\\",","i":1,"f":0.5,"b":true,"d":"2024-03-01"}\r\n\n{"d":null,"b":false,"f":"2","i":3.0,"t":[1,{"a":2}]}';
  const columns = { t: text(), i: int(), f: float(), b: bool(), d: timestamp().nullable() };
  for (const partitionSize of [1, 7, 50, 1000]) {
    expect(await rowsIn(content, columns, { partitionSize })).toEqual([
      { t: 'é\n",', i: 1, f: 0.5, b: true, d: Date.UTC(2024, 2, 1) },
      { t: '[1,{"a":2}]', i: 3, f: 2, b: false, d: null },
    ]);
  }
});

test('binds by loose name, alias and mapping, line by line', async () => {
  const columns = { a: int().nullable(), b: int().alias('beta'), c: int(), d: int().optional() };
  const found = await rowsIn('{"a":1,"beta":2,"x":3}\n{"A":4,"b":5,"x":6}\n', columns, {
    read: { columns: { c: 'x' } },
  });
  expect(found).toEqual([
    { a: 1, b: 2, c: 3, d: null },
    { a: 4, b: 5, c: 6, d: null },
  ]);
});

test('a key may first appear late, but must appear', async () => {
  const content = `${'{"id":1}\n'.repeat(20_000)}{"id":2,"note":"late"}\n`;
  expect((await rowsIn(content, { note: text().nullable() })).at(-1)).toEqual({ note: 'late' });
  await expect(rowsIn(content, { notes: text().nullable() })).rejects.toThrow(/no column "notes".*"note".*--column/);
});

test('big integers are never rounded', async () => {
  const content = '{"s":"x\\"12345678901234567891","id":12345678901234567891,"in":[-9007199254740993,1e30]}\n';
  expect(await rowsIn(content, { id: bigint(), s: text(), in: text() })).toEqual([
    { id: 12345678901234567891n, s: 'x"12345678901234567891', in: '[-9007199254740993,1e+30]' },
  ]);
  expect(await rowsIn(content, { id: text() })).toEqual([{ id: '12345678901234567891' }]);
  await expect(rowsIn(content, { id: int() })).rejects.toThrow(/line 1: .*bigint\(\) or text\(\)/);
  await expect(rowsIn('{"id":1e30}', { id: bigint() })).rejects.toThrow(/too large to be exact/);
});

test('keys named like the properties of objects', async () => {
  const columns = { ['__proto__']: int().nullable(), constructor: int().nullable() };
  const found = await rowsIn('{"__proto__":1,"constructor":2}\n{}\n', columns);
  expect(JSON.stringify(found)).toBe('[{"__proto__":1,"constructor":2},{"__proto__":null,"constructor":null}]');
});

test('bad lines are named, or skipped', async () => {
  const path = file(
    Buffer.from('{"n":1,"t":"\xc3\xa9"}\n\n{"n":\n[1]\n{"n":"x"}\n{}\n{"n":2,"t":"\xff"}\n{"n":3}\n', 'latin1'),
  );
  await expect(scan(path, { n: int() }, { partitionSize: 9 })).rejects.toThrow('line 3: the line is not a whole JSON');
  expect(await scan(path, { n: int() }, { onBadRow: 'skip' })).toMatchObject({
    rows: [{ n: 1 }, { n: 3 }],
    stats: { badRows: 5 },
  });
});

test("Python's NaN and Infinity", async () => {
  const columns = { a: float().nullable(), b: float(), t: text() };
  expect(await rowsIn('{"a": NaN, "b": -Infinity, "t": "NaN"}', columns)).toEqual([
    { a: null, b: -Infinity, t: 'NaN' },
  ]);
});

test('a name with dots reaches inside objects, unless a key has that name', async () => {
  const columns = { who: text().alias('actor.login').nullable(), 'a.b.c': int().nullable(), actor: text().nullable() };
  const lines = [
    '{"actor":{"id":1,"login":"ann"},"a":{"c":0,"b":{"c":1}}}',
    '{"actor.login":"top","actor":{"login":"bo"},"a":{"b":[{"c":2}]}}',
    '{"actor":null,"x":{"actor":{"login":"no"}},"a":{"b":{"c":3}},"a":{}}',
  ];
  expect(await rowsIn(lines.join('\n'), columns)).toEqual([
    { who: 'ann', 'a.b.c': 1, actor: '{"id":1,"login":"ann"}' },
    { who: 'top', 'a.b.c': null, actor: '{"login":"bo"}' },
    { who: null, 'a.b.c': null, actor: null },
  ]);
});

test('a path may be mapped, may first appear late, and must appear', async () => {
  const content = `${'{"a":{}}\n'.repeat(20_000)}{"a":{"id":12345678901234567891}}\n`;
  const found = await rowsIn(content, { id: bigint().nullable() }, { read: { columns: { id: 'a.id' } } });
  expect(found.slice(-2)).toEqual([{ id: null }, { id: 12345678901234567891n }]);
  await expect(rowsIn(content, { 'a.di': int().nullable() })).rejects.toThrow('no column "a.di"');
});

test('Unix time keeps its digits beside a long decimal', async () => {
  const columns = { t: timestamp({ unit: 'microseconds' }) };
  const [alone, beside] = await rowsIn(
    '{"t":87176929595761907}\n{"t":87176929595761907,"x":0.1234567890123456,"y":NaN}',
    columns,
  );
  expect([alone.t, beside.t]).toEqual([87176929595761.9, 87176929595761.9]);
});

test('an empty string and null are different keys', async () => {
  const stages = (rows) => rows.reduceByKey(['t'], { n: count() }).sortBy('n');
  expect(await rowsIn('{"t":""}\n{"t":null}\n{}\n', { t: text().nullable() }, { stages })).toEqual([
    { t: '', n: 1 },
    { t: null, n: 2 },
  ]);
});

test('more keys than the kernel remembers, very long lines and deep nesting', async () => {
  const lines = Array.from({ length: 10_000 }, (_, n) => `{"key ${n}":0,"n":${n}}`);
  lines.unshift(`{"x":"${'é\\n'.repeat(400_000)}","n":-2}`, `{"x":${'['.repeat(500)}${']'.repeat(500)},"n":-1}`);
  expect((await rowsIn(lines.join('\n'), { n: int() })).map(({ n }) => n)).toEqual(lines.map((_, index) => index - 2));
});

test('the kernel reads sound lines itself, in any order and spacing', async () => {
  const parsed = vi.spyOn(LineReader.prototype, 'cellsOf');
  const lines = ['{"t":"\\u00e9","o":{"n":1},"x":[]}', '{ "x" : [1, {}], "o" : {"n": 2 }, "\\u0074": "é" }', '{"t":7}'];
  try {
    expect(await rowsIn(`${lines.join('\r\n')}\n{"t":"a","t":"b"}`, { t: text(), 'o.n': int().nullable() })).toEqual([
      { t: 'é', 'o.n': 1 },
      { t: 'é', 'o.n': 2 },
      { t: '7', 'o.n': null },
      { t: 'b', 'o.n': null },
    ]);
    expect(parsed.mock.calls.map(([json]) => json)).toEqual(['{"t":"a","t":"b"}']);
  } finally {
    parsed.mockRestore();
  }
});

test('the kernel agrees with JSON.parse on random and damaged lines', async () => {
  const kinds = new Set();
  for (let seed = 1; seed <= 600; seed++) kinds.add(await fuzzJson(seed));
  expect([...kinds].sort()).toEqual(['bad rows', 'sound']);
});
