import { describe, expect, test } from 'vitest';
import { datasets } from '../../../src/cli/commands/generate/datasets.js';
import { generateRows, generateText } from './helpers.js';

const column = (rows, index) => rows.map((row) => row[index]);
const isRising = (values) => values.every((value, index) => index === 0 || Number(values[index - 1]) <= Number(value));
const isData = (row) => !['date', 'cluster', 'id1'].includes(row[0]);
const driveRows = (rows, seed) => generateRows('drives', rows, seed).filter(isData);

describe.each(Object.keys(datasets))('%s', (name) => {
  test('depends on the seed and on nothing else', () => {
    expect(generateText(name, 200, 7)).toBe(generateText(name, 200, 7));
    expect(generateText(name, 200, 7)).not.toBe(generateText(name, 200, 8));
  });

  test.each([0, 1, 2, 24, 1001])('gives whole rows when asked for %i', (rows) => {
    const lines = generateText(name, rows).split('\n');
    expect(lines.pop()).toBe('');
    const cells = lines.map((line) => line.split(','));
    expect(cells.filter(isData)).toHaveLength(name.endsWith('ranges') ? datasets[name].defaultRows + 1 : rows);
    if (name !== 'text') expect(new Set(cells.map((row) => row.length)).size).toBeLessThan(2);
    expect(lines.join('')).not.toMatch(/NaN|Infinity|undefined|\0/);
  });
});

test('chunks are fresh buffers of about a MiB of whole lines', () => {
  const chunks = [...datasets.drives.generate({ rows: 20_000, seed: 1 })];
  expect(new Set(chunks.map((chunk) => chunk.buffer)).size).toBe(chunks.length);
  for (const chunk of chunks) expect(chunk.at(-1)).toBe(0x0a);
  for (const chunk of chunks.slice(0, -1)) expect(chunk.length / 2 ** 20).toBeCloseTo(1, 1);
});

describe('drives', () => {
  test('has the quirks of the real file', () => {
    const all = generateRows('drives', 1000);
    const rows = all.filter(isData);
    const temperatures = column(rows, all[0].indexOf('s194_temperature_celsius'));
    expect(all[0]).toHaveLength(39);
    expect(all.length - rows.length).toBeGreaterThan(1);
    expect(new Set(column(rows, 0)).size).toBe(23);
    expect(column(rows, 0)).toEqual(column(rows, 0).sort());
    expect(temperatures).toContain('');
    expect(temperatures.every((cell) => /^(\d\d\.0)?$/.test(cell))).toBe(true);
  });

  test('a drive keeps its model and vault, and is not seen after it fails', () => {
    const histories = new Map();
    for (const row of driveRows(5000)) histories.set(row[1], [...(histories.get(row[1]) ?? []), row]);
    expect(histories.size).toBeLessThan(300);
    for (const history of histories.values()) {
      expect(new Set(history.map((row) => `${row[2]},${row[4]}`)).size).toBe(1);
      expect(column(history.slice(0, -1), 3)).not.toContain('1');
    }
  });

  test('small files have repeated failures in a vault on one day', () => {
    for (let seed = 0; seed < 50; seed++) {
      const pairs = driveRows(1000, seed)
        .filter((row) => row[3] === '1')
        .map((row) => `${row[0]},${row[4]}`);
      const counts = pairs.map((pair) => pairs.filter((other) => other === pair).length);
      expect(
        counts.some((count) => count >= 2 && count <= 4),
        `seed ${seed}`,
      ).toBe(true);
    }
  });
});

test.each([2, 10, 100, 5000, 100_000])('%i plug readings run in order from September to November', (rows) => {
  const times = column(generateRows('plugs', rows), 1);
  expect(isRising(times)).toBe(true);
  expect(Number(times[0])).toBe(Date.parse('2013-09-01T00:00+02:00') / 1000);
  expect(new Date(times.at(-1) * 1000).toISOString()).toMatch(/^2013-11/);
});

test('machine events are in order, of every type, and sometimes without a capacity', () => {
  const rows = generateRows('machine-events', 1000);
  expect(isRising(column(rows, 0))).toBe(true);
  expect(new Set(column(rows, 2))).toEqual(new Set(['0', '1', '2']));
  expect(column(rows, 4)).toContain('');
});

test('measurements have 413 stations and one decimal', () => {
  const lines = generateText('measurements', 20_000).trimEnd().split('\n');
  expect(lines.every((line) => /^[^;]+;(?!-0\.0)-?\d\d?\.\d$/.test(line))).toBe(true);
  expect(new Set(lines.map((line) => line.split(';')[0])).size).toBe(413);
});

test('the group-by table has the cardinalities of the benchmark', () => {
  const rows = generateRows('groupby', 20_000).slice(1);
  const cardinalities = Array.from({ length: 8 }, (_, index) => new Set(column(rows, index)).size);
  expect(cardinalities).toEqual([100, 100, 200, 100, 100, 200, 5, 15]);
});
