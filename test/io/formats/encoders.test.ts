// The kernel spells what JavaScript would.
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { SpanEncoder } from '../../../src/data/batch/packer.js';
import { StringCache } from '../../../src/data/batch/string-cache.js';
import { TextVector } from '../../../src/data/batch/vector.js';
import { heap, Scratch } from '../../../src/data/kernel/heap.js';
import { timestamp } from '../../../src/index.js';
import { cellText, FormulaGuard, jsonText } from '../../../src/io/cells/cell-text.js';
import { csvEncoder } from '../../../src/io/formats/csv/encoder.js';
import { jsonLinesEncoder } from '../../../src/io/formats/jsonl/encoder.js';
import { DAY } from '../../../src/support/units.js';
import { runOn, samples, shuffled } from '../../support/run.js';
import { file } from '../../support/scratch.js';

beforeEach(() => heap.reset());

function lines(encoder, type, values) {
  const vector = type === undefined ? values : new Scratch().f64(values.length);
  if (type !== undefined) vector.set(values);
  const bytes = encoder([{ name: 'a"', type }], { guard: new FormulaGuard(false) })([vector], values.length);
  return Buffer.from(bytes).toString().split('\n').slice(0, -1);
}

const EDGES = ['0001-01-01', '+010000-01-01', '1970-01-01', '1900-03-01', '2000-03-01'].map(Date.parse);
const DAYS = Array.from({ length: 3000 }, (_, day) => Date.UTC(1896, 0, 1) + day * DAY);
const TIMES = [
  ...EDGES.flatMap((edge) => [edge - 1, edge - 0.0625, edge, edge + 0.5]),
  ...DAYS,
  ...samples(fc.integer({ min: -7e13, max: 3e14 }), 3000),
  ...samples(fc.integer({ min: -8e15, max: 8e15 }), 3000).map((microseconds) => microseconds / 1000),
  ...samples(fc.double({ noNaN: true }), 500),
];

test('times are written as JavaScript writes them', () => {
  expect(lines(csvEncoder, 'timestamp', TIMES)).toEqual(TIMES.map((time) => cellText(time, 'timestamp')));
});

const unit = fc.oneof(fc.integer({ min: 0, max: 127 }), fc.integer({ min: 0xd700, max: 0xe000 }), fc.nat(0xffff));
const texts = samples(
  fc.array(unit, { maxLength: 40, size: 'max' }).map((units) => String.fromCharCode(...units)),
  2000,
);

test.for([
  ['times', 'timestamp', [...TIMES, Number.NaN]],
  ['numbers', 'float', [...samples(fc.double(), 2000), ...samples(fc.integer(), 200), Infinity, -0]],
  ['plain text', undefined, ['one', '', null, 'a good deal longer than sixteen bytes']],
  ['text to escape', undefined, texts.map((text) => text.toWellFormed().replaceAll('\0', ''))],
  ['any values', undefined, [...texts, ...samples(fc.jsonValue(), 200), 1n, new Date(5), null]],
])('JSON Lines of %s are what jsonText gives', ([, type, values]) => {
  expect(lines(jsonLinesEncoder, type, values)).toEqual(values.map((value) => `{"a\\"":${jsonText(value, type)}}`));
});

test('half a surrogate pair that is still bytes is escaped', () => {
  const spans = new SpanEncoder().encode(texts, (writer, text) => writer.text(text) ?? true);
  const encode = jsonLinesEncoder([{ name: 'a', type: 'text' }], { guard: new FormulaGuard(false) });
  const written = Buffer.from(encode([new TextVector(spans, new StringCache())], texts.length)).toString();
  expect(written).toBe(texts.map((a) => `${JSON.stringify({ a })}\n`).join(''));
});

test('dates in no order are read back, and those that do not exist are bad rows', async () => {
  const days = shuffled([0, 10, 20, 100, 104, 8000].flatMap((years) => DAYS.map((day) => day + years * 365 * DAY)));
  const wrong = ['1900-02-29', '1901-04-31', '1901-13-01', '1901-00-10', '1901-01-00', '19o1-01-01', '1901-01-1x'];
  const cells = [...days.map((day) => new Date(day).toISOString().slice(0, 10)), ...wrong];
  const path = file(`day\n${cells.join('\n')}\n`);
  const { outputs } = await runOn(path, { day: timestamp() }, (rows) => rows, { onBadRow: 'skip' });
  expect(outputs.result.map(({ day }) => day)).toEqual(days);
});

test('amounts of money are written as JavaScript writes them', () => {
  const cents = [
    1,
    9,
    10,
    99,
    101,
    110,
    99_999_999,
    100_000_001,
    ...samples(fc.integer({ min: -2e8, max: 2e8 }), 3000),
  ];
  const amounts = cents.flatMap((count) => [count / 100, count * 0.01, -count / 1000]).filter((amount) => amount !== 0);
  expect(lines(csvEncoder, 'float', amounts)).toEqual(amounts.map(String));
});
