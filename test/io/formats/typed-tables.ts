// Random tables with a column of each stored type, and the values that a reader must find in them.
import fc from 'fast-check';
import { randomInts, samples } from '../../support/run.js';

const same = (value) => value;
const texts = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: 'binary', minLength: 60, maxLength: 300 }),
  fc.constantFrom('', 'a\ud800', '\u{10ffff}'.repeat(20), `${'é'.repeat(31)}\ud7ffz`, 'a'.repeat(65)),
);
const dates = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true });

/** `first` is a value that settles the type. */
const SCALARS = {
  text: { first: 'x', values: texts, stored: (value) => value.toWellFormed() },
  whole: { first: 1, values: fc.maxSafeInteger(), stored: BigInt },
  long: { first: -(2n ** 63n), values: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), stored: same },
  decimal: { first: 10n ** 30n, values: fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n), stored: same },
  double: { first: 0.5, values: fc.double(), stored: (value) => (Number.isNaN(value) ? null : value) },
  bool: { first: true, values: fc.boolean(), stored: same },
  time: { first: new Date(-1), values: dates, stored: (date) => BigInt(date.getTime()) * 1000n },
  bytes: { first: Uint8Array.of(255), values: fc.uint8Array({ maxLength: 100, size: 'max' }), stored: Buffer.from },
  mixed: { first: {}, values: fc.oneof(fc.integer(), fc.boolean()), stored: JSON.stringify },
};

function listOf({ first, values, stored }) {
  return {
    first: [first],
    values: fc.array(fc.option(values), { maxLength: 4 }),
    stored: (list) => list.map((item) => (item === null ? null : stored(item))),
  };
}

const { text, whole, double, bool, time } = SCALARS;
const COLUMNS = Object.entries({
  ...SCALARS,
  ...{ texts: listOf(text), doubles: listOf(double), bools: listOf(bool), times: listOf(time) },
  nested: listOf(listOf(whole)),
});

/** Columns differ in their numbers of distinct values, their runs and their nulls, so they take every encoding. */
export function typedTable(seed, length) {
  const next = randomInts(seed);
  const choose = (choices) => choices[next(choices.length)];
  const [rows, expected] = [0, 1].map(() => Array.from({ length }, () => ({})));
  for (const [name, { first, values, stored }] of COLUMNS) {
    const pool = samples(values, choose([1, 2, 9, 300, 1500]));
    const [run, nulls] = [choose([1, 1, 5, 40]), choose([0, 0, 1, 5, 10])];
    for (let row = 0, value = first; row < length; row++) {
      rows[row][name] = value;
      expected[row][name] = value === null ? null : stored(value);
      if (next(run) === 0) value = next(10) < nulls ? null : choose(pool);
    }
  }
  return { rows, expected };
}

/** Text by which values compare exactly, whichever library made them. */
export function spelt(value) {
  if (value === null || value === undefined) return 'null';
  if (Array.isArray(value)) return `[${value.map(spelt)}]`;
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`;
  if (value instanceof Date) return String(BigInt(value.getTime()) * 1000n);
  if (typeof value === 'string') return `'${Buffer.from(value).toString('hex')}'`;
  if (typeof value === 'number') return Buffer.from(Float64Array.of(value).buffer).toString('hex');
  return typeof value === 'object' ? spelt(Object.values(value)) : String(value);
}
