import { describe, expect, test } from 'vitest';
import { count, date, decimal, defineJob, float, int, max, mean, sum, text, timestamp } from '../../src/index.js';
import { testJob } from '../../src/testing/index.js';
import { randomInts, runOn } from '../support/run.js';
import { contents, file, folder } from '../support/scratch.js';

const DAY = 86_400_000;
const SALES = file('shop,day,price\na,2024-01-05,0.10\na,2024-01-06,0.2\nb,2024-01-06,\nb,2024-01-08,-3\n');
const COLUMNS = { shop: text(), day: date(), price: decimal(2).nullable() };

async function printed(stages) {
  const output = folder();
  await runOn(SALES, COLUMNS, stages, { output });
  return contents(output)['result.csv'].trim().split('\n').slice(1).join(' ');
}

async function over(cells, type, stages, options = {}, extras = {}) {
  const path = file(`v\n${cells.join('\n')}\n`);
  return (await runOn(path, { v: type }, stages, options, extras)).outputs.result;
}

const total = async (cells, scale) =>
  (await over(cells, decimal(scale), (rows) => rows.reduceByKey([], { v: sum('v') }), { partitionSize: 24 }))[0].v;
const castAll = async (cells, from, to) => (await over(cells, from, (rows) => rows.cast({ v: to }))).map(({ v }) => v);

test('decimal() takes a scale and nothing else', () => {
  expect(() => decimal(15, 2)).toThrow('only a scale');
  for (const scale of [-1, 1.5, 39, '2']) expect(() => decimal(scale)).toThrow('from 0 to 38');
});

describe('the sum of decimals', () => {
  test('is that of their digits, across partitions, windows and several sums at once', async () => {
    const next = randomInts(1);
    const cents = Array.from({ length: 3000 }, () => (next(2e9) - 1e9) * next(1000));
    const path = file(`at,v\n${cents.map((each, row) => `${row % 7},${(each / 100).toFixed(2)}`).join('\n')}\n`);
    const stages = (rows) =>
      rows
        .reduceByWindow({ time: 'at', size: 4, slide: 2 }, [], { a: sum('v'), b: sum('v'), c: mean('v') })
        .sortBy('window_start');
    const { outputs } = await runOn(path, { at: int(), v: decimal(2) }, stages, { partitionSize: 20_000 });
    expect(outputs.result).toEqual(
      [-2, 0, 2, 4, 6].map((start) => {
        const inside = cents.filter((_, row) => row % 7 >= start && row % 7 < start + 4);
        const units = inside.reduce((a, b) => a + b);
        return { window_start: start, a: units / 100, b: units / 100, c: units / (100 * inside.length) };
      }),
    );
  });

  test('may pass 2^53 on the way, and takes values past 15 digits', async () => {
    const many = (cell) => new Array(15).fill(cell);
    expect(await total([...many('9999999999999.99'), '0.01', ...many('-9999999999999.99')], 2)).toBe(0.01);
    expect(await total(['1e30', '0.10', ...many('0'), '0.20', '-1e30'], 2)).toBe(0.3);
    expect(await total(['0.1', '0.2', '1000.5'], 18)).toBe(1000.8);
    expect(await total(['1e-30', '2e-30'], 30)).toBe(3e-30);
  });

  test.for([
    [undefined, ['0.1', '0.2', '0.4'], [0.1, 0.3, 0.7]],
    [2, ['0.1', '0.2', '0.4'], [0.1, 0.3, 0.6]],
    [2, ['1e20', '0', '0.1', '0.2'], [1e20, 1e20, 0.1, 0.3]],
  ])('is exact in a frame of %s rows', async ([frame, cells, expected]) => {
    const framed = await over(cells, decimal(2), (rows) => rows.over([], { rows: frame }, { v: sum('v') }));
    expect(framed.map(({ v }) => v)).toEqual(expected);
  });

  test('is refused if no number prints as it', async () => {
    await expect(total(['1e14', '-0.01'], 2)).rejects.toThrow('sum("v") is 99999999999999.99, which has more digits');
  });

  test('is exact for copies, and rounds nothing that a function has computed', async () => {
    const summed = (rows) => rows.reduceByKey([], { v: sum('price') });
    expect(await printed((rows) => summed(rows.take(2).derive({ price: (row) => row.price ?? 0 })))).toBe('0.30');
    expect(await printed((rows) => summed(rows.union(rows.take(1).derive({ price: () => 0.125 }))))).toBe('-2.575');
  });
});

describe('cast', () => {
  test('rounds half away from zero, on the digits that a number prints as', async () => {
    const next = randomInts(2);
    const ties = Array.from({ length: 2000 }, () => Number(`${next(10 ** next(12)) * (next(2) || -1)}5e-3`));
    const numbers = [1.005, 2.675, -0.001, 1e-9, ...ties.flatMap((tie) => [tie, tie * (1 - 2 ** -53), tie * 1.37])];
    const format = new Intl.NumberFormat('en', { maximumFractionDigits: 2, useGrouping: false });
    const expected = numbers.map((number) => Number(format.format(String(number))) + 0);
    expect(expected.slice(0, 3)).toEqual([1.01, 2.68, 0]);
    expect(await castAll(numbers, float(), decimal(2))).toEqual(expected);
    expect(await castAll(numbers, text(), decimal(2))).toEqual(expected);
    expect(await castAll(['1.00499999999999999999', 'NA'], text(), decimal(2).nullable())).toEqual([1, null]);
  });

  test.for([
    ['99999999999999.994', text(), /cannot give decimal\(2\): .* more digits than a number holds/],
    ['inf', float(), /not a number/],
    ['NA', float().nullable(), /needs a value/],
  ])('refuses %s', ([cell, from, message]) => expect(castAll([cell], from, decimal(2))).rejects.toThrow(message));

  test('takes the day in UTC', async () => {
    const cells = ['1970-01-02T23:59:59.999999Z', '1969-12-31T12:00Z', '1970-01-02T01:00+02:00'];
    expect(await castAll(cells, timestamp(), date())).toEqual([DAY, -DAY, 0]);
    expect(await castAll(cells, text(), date())).toEqual([DAY, -DAY, 0]);
  });
});

test.for([
  [
    'reducers',
    (rows) => rows.reduceByKey([], { a: max('day'), b: max('price'), c: mean('price') }),
    '2024-01-08,0.20,-0.9',
  ],
  [
    'map',
    (rows) => rows.take(1).map(({ day, price }) => ({ day, all: [price, price], twice: price * 2 })),
    '2024-01-05,0.10;0.10,0.2',
  ],
  ['mapGroups', (rows) => rows.mapGroups([], (all) => [{ a: all[0].day, b: all[0].price }]), '2024-01-05,0.10'],
  [
    'a union with another scale',
    (rows) =>
      rows
        .take(1)
        .union(rows.take(1).cast({ price: decimal(3), day: timestamp() }))
        .distinct(),
    'a,2024-01-05T00:00:00.000Z,0.100',
  ],
  [
    'a union with a computed time',
    (rows) =>
      rows
        .take(1)
        .union(rows.take(1).derive({ day: () => 1 }))
        .select('day'),
    '2024-01-05 1970-01-01T00:00:00.001Z',
  ],
  [
    'a join with other types of number',
    (rows) =>
      rows
        .take(1)
        .join(rows.select('day', 'price').cast({ day: timestamp(), price: float().nullable() }), ['day', 'price']),
    'a,2024-01-05,0.10',
  ],
  [
    'windows of days',
    (rows) => rows.take(1).reduceByWindow({ time: 'day', size: '7d' }, [], { n: count() }),
    '2024-01-04,1',
  ],
  [
    'windows that split days',
    (rows) => rows.take(1).reduceByWindow({ time: 'day', size: '12h' }, [], {}),
    '2024-01-05T00:00:00.000Z',
  ],
])('types through %s', async ([, stages, expected]) => expect(await printed(stages)).toBe(expected));

test('a step that needs other values names the type', async () => {
  await expect(printed((rows) => rows.reduceByKey([], { n: sum('day') }))).rejects.toThrow('a date() column');
  await expect(printed((rows) => rows.split('price', ' '))).rejects.toThrow('a decimal(2) column');
});

test('testJob takes a date as milliseconds, a Date or text', async () => {
  const job = defineJob({ name: 'test', inputs: { rows: { columns: COLUMNS } }, stages: ({ rows }) => rows });
  const run = (days, price) => testJob(job, { rows: days.map((day) => ({ shop: 'a', day, price })) });
  const { result } = await run([DAY, new Date(DAY), '1970-01-02'], 0.1);
  expect(result).toEqual(new Array(3).fill({ shop: 'a', day: DAY, price: 0.1 }));
  await expect(run([1], 0)).rejects.toThrow('time of day');
  await expect(run([0], 0.1 + 0.2)).rejects.toThrow('more than 2 decimals');
});
