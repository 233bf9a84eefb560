import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float, int, timestamp } from '../../../src/index.js';
import { runOn, samples } from '../../support/run.js';
import { contents, file, folder } from '../../support/scratch.js';

const fileOf = (cells) => file(`id,x\n${cells.map((cell, id) => `${id},${cell}\n`).join('')}`);

async function expectRead(cells, type, parse) {
  const { outputs } = await runOn(fileOf(cells), { x: type }, (data) =>
    data.map((row) => ({ x: [Object.is(row.x, -0), row.x + 0] })),
  );
  const expected = cells.map(parse).map((x) => [Object.is(x, -0), x + 0]);
  const wrong = cells.filter((_, at) => expected[at].some((part, index) => outputs.result[at].x[index] !== part));
  expect(wrong).toEqual([]);
}

const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789009'), minLength, maxLength, size: 'max' });
const joinedText = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const sign = fc.constantFrom('', '', '-', '+');
const exponent = joinedText(fc.constantFrom('e', 'E'), sign, fc.oneof(fc.nat(25), fc.nat(330)));

test('decimals equal Number(text)', async () => {
  const decimal = (length) =>
    joinedText(
      sign,
      digits(1, length),
      fc.oneof(fc.constant(''), joinedText(fc.constant('.'), digits(0, length))),
      fc.oneof(fc.constant(''), exponent),
    );
  const edges =
    '0.5 .5 5. -0 -0.0 9007199254740993 9007199254740992.5 1e22 1e23 4.9e-324 2.4e-324 1.7976931348623159e308';
  const cells = samples(
    fc.oneof(decimal(4), decimal(9), decimal(22), fc.double({ noNaN: true, noDefaultInfinity: true }).map(String)),
    15_000,
  );
  await expectRead([...edges.split(' '), ...cells], float(), Number);
});

test('whole numbers equal Number(text)', async () => {
  const whole = joinedText(fc.oneof(fc.maxSafeInteger(), fc.integer()), fc.constantFrom('', '', '.0', '.00', 'e0'));
  await expectRead(samples(whole, 3000), int(), Number);
});

test('timestamps equal Date.parse(text)', async () => {
  const date = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const recent = fc.integer({ min: -1e12, max: 4e12 }).map((time) => new Date(time));
  const zone = fc.constantFrom('', 'Z', '+05:30', '-03:00');
  const cells = samples(
    fc.tuple(fc.oneof(date, recent), fc.constantFrom(10, 16, 19, 21, 23), fc.constantFrom('T', ' '), zone),
    6000,
  ).map(
    ([time, length, gap, offset]) =>
      time.toISOString().slice(0, length).replace('T', gap) + (length > 10 ? offset : ''),
  );
  const parse = (cell) =>
    Date.parse(
      cell.length === 10 || /Z|[-+]\d\d:\d\d$/.test(cell) ? cell.replace(' ', 'T') : `${cell.replace(' ', 'T')}Z`,
    );
  await expectRead(['2000-02-29', '2024-02-29T23:59:59.000000', '1900-03-01', ...cells], timestamp(), parse);
});

test.each([
  ['float', float(), '1.5', ['-', '.', '1e', 'e5', '1.2.3', '0x10', '1_0', '--1', '1e+', '1:', '/1']],
  ['int', int(), '1', ['1.5', '1e-1', '9007199254740993', '1.0000000000000000001', '4503599627370497.5', '1e-400']],
  [
    'timestamp',
    timestamp(),
    '2023-01-31',
    [
      '2023-02-29',
      '1900-02-29',
      '2023-04-31',
      '2023-13-01',
      '2023-00-10',
      '2023-01-00',
      '2023-01-01T25:00:00',
      '2023-01-01T00:60:00',
      '2023-01-01T00:00:61',
      '2023-01-01x',
      '2o23-01-01',
    ],
  ],
])('what only looks like a %s is a bad row', async (_, type, good, bad) => {
  const path = fileOf([...new Array(30).fill(good), ...bad]);
  const { outputs, stats } = await runOn(path, { id: int(), x: type }, (data) => data.filter((row) => row.id >= 30), {
    onBadRow: 'skip',
  });
  expect([outputs.result, stats.badRows]).toEqual([[], bad.length]);
});

test.each([
  ['float', float(), ['-', '.', '-.', '"-"', '1.2.3', '11111111111111111111x']],
  ['int', int(), ['-', '1.5', '-0.5']],
])('among empty cells, what only looks like a %s is still a bad row', async (_, type, bad) => {
  for (const cell of bad) {
    const path = fileOf([...new Array(30).fill(['', '-1', '2.0']).flat(), cell]);
    await expect(runOn(path, { x: type.nullable() }, (data) => data)).rejects.toThrow('line 92');
  }
});

test('numbers in CSV results equal String(number)', async () => {
  const decimal = fc
    .tuple(fc.oneof(fc.integer(), fc.maxSafeInteger()), fc.nat(22))
    .map(([whole, places]) => whole / 10 ** places);
  const edges = [
    -0,
    1e21,
    1e21 - 2 ** 17,
    1e-6,
    1e-7,
    0.1 + 0.2,
    2 ** 53,
    -(2 ** 31),
    2 ** 63,
    5e-324,
    Infinity,
    -Infinity,
  ];
  const numbers = [...edges, ...samples(fc.oneof(decimal, fc.double({ noNaN: true }), fc.maxSafeInteger()), 15_000)];
  const output = folder();
  await runOn(fileOf([0]), { x: int() }, (data) => data.flatMap(() => numbers.map((x) => ({ x }))), { output });
  expect(contents(output)['result.csv'].split('\n')).toEqual(['x', ...numbers.map(String), '']);
});

test('columns of nothing but digits are read at every length, and whatever interrupts them', async () => {
  const lengths = Array.from({ length: 15 }, (_, index) => index + 1);
  for (const odd of ['', '-7', '1.5', '"12"', ' 3', '1e2', '9007199254740991']) {
    for (const longest of [4, 8, 15]) {
      const run = lengths.slice(0, longest).flatMap((length) => samples(digits(length, length), 5));
      const cells = [...run, ...run.toReversed(), odd, ...run];
      const path = file(`before,value\n${cells.map((cell) => `987654321098765432,${cell}\n`).join('')}`);
      const { outputs } = await runOn(path, { value: float().nullable() }, (rows) => rows);
      expect(outputs.result.map(({ value }) => value)).toEqual(
        cells.map((cell) => (cell === '' ? null : Number(cell.replaceAll('"', '')))),
      );
    }
  }
});

test('long decimals equal Number(text), also beside a rounding boundary', async () => {
  const printed = samples(
    fc.tuple(fc.double({ min: 0.1, max: 1, noNaN: true }), fc.integer({ min: -5, max: 18 })),
    20_000,
  );
  // Each of these lies halfway between two doubles, or one in its last digit from there.
  const halfway = samples(fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n - 1n }), 500).flatMap((whole) => [
    ...['499', '5', '500', '501'].map((fraction) => `${whole}.${fraction}`),
    ...[-1n, 0n, 1n].map((step) => String(whole * 1024n + 512n + step)),
  ]);
  const edges = ['9999999999999999999', '18446744073709551616', '0.00000000000000000001', '99999999999.99999999999'];
  await expectRead(
    [...printed.map(([value, power]) => String(value * 10 ** power)), ...halfway, ...edges],
    float(),
    Number,
  );
  await expect(expectRead(['1.00000000000000001'], int(), Number)).rejects.toThrow('not a whole number');
});

test.each(['', '"'])('short decimals of every length, sign and place of the point, within %j', async (quote) => {
  const cells = Array.from({ length: 17 }, (_, length) => samples(digits(length + 1, length + 1), 3))
    .flat()
    .flatMap((run) => [
      run,
      ...Array.from({ length: run.length + 1 }, (_, at) => `${run.slice(0, at)}.${run.slice(at)}`),
    ])
    .flatMap((cell) => [cell, `-${cell}`]);
  const quoted = cells.map((cell) => quote + cell + quote);
  await expectRead(quoted, float(), (cell) => Number(cell.replaceAll('"', '')));
});

test.each([8, 15])('one odd cell is noticed wherever it stands in a column of up to %i digits', async (longest) => {
  const run = samples(digits(1, longest), 263);
  for (const odd of ['', '-7', '1.5', ...[9, 16, 17, 265].map((length) => '1'.padEnd(length, '7'))]) {
    for (const at of [0, 1, 2, 3, 127, 128, 255, 260, 261, 262]) {
      const cells = run.with(at, odd);
      const { outputs } = await runOn(fileOf(cells), { x: float().nullable() }, (rows) => rows);
      expect(outputs.result.map(({ x }) => x)).toEqual(cells.map((cell) => (cell === '' ? null : Number(cell))));
    }
  }
});

test('numbers beside each power of ten are written as String(number) has them', async () => {
  const powers = Array.from({ length: 26 }, (_, index) => Number(`1e${index - 8}`));
  const numbers = powers
    .flatMap((power) => [
      power,
      power - 1,
      power + 1,
      power - 0.5,
      power + 0.25,
      power * 0.999999999999999,
      power * 1.024,
    ])
    .flatMap((number) => [number, -number]);
  const output = folder();
  await runOn(fileOf([0]), { x: int() }, (data) => data.flatMap(() => numbers.map((x) => ({ x }))), { output });
  expect(contents(output)['result.csv'].split('\n')).toEqual(['x', ...numbers.map(String), '']);
});
