import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../../src/cli/commands/generate/byte-writer.js';

const out = new ByteWriter();
const written = (writer) => Buffer.from(writer.take()).toString();

test('integers print as JavaScript prints them', () => {
  const examples = [0, 9, 10, 99, 100, 1e9 - 1, 1e9, 2 ** 31, 1e15, Number.MAX_SAFE_INTEGER].map((value) => [value]);
  fc.assert(
    fc.property(fc.maxSafeNat(), (value) => written(out.integer(value)) === `${value}`),
    { examples },
  );
});

test('decimals drop trailing zeros', () => {
  expect([0, 5, 50, 1000, 10_000, 12_340].map((units) => written(out.decimal(units, 3))).join(' ')).toBe(
    '0 0.005 0.05 1 10 12.34',
  );
});
