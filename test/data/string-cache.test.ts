import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SpanEncoder } from '../../src/data/batch/packer.js';
import { StringCache } from '../../src/data/batch/string-cache.js';
import { heap } from '../../src/data/kernel/heap.js';
import { samples } from '../support/run.js';

const spansOf = (values) =>
  new SpanEncoder().encode(values, (writer, value) => {
    if (typeof value === 'string') writer.text(value);
    else if (value) writer.bytes(value);
    return value !== null;
  });

test.for([
  ['ASCII', fc.string({ maxLength: 40, size: 'max' })],
  ['any characters', fc.string({ unit: 'binary', maxLength: 20, size: 'max' })],
  ['marks and halves of pairs', fc.constantFrom('\ufeffa', 'é', '\ud83d', '\ude00', '😀', '')],
])('text of %s comes back as it was, cached or not', ([, text]) => {
  for (const values of samples(fc.array(fc.option(text), { maxLength: 12 }), 300)) {
    heap.reset();
    expect(new StringCache(true).decode(spansOf(values))).toEqual(values);
    expect(new StringCache().decode(spansOf(values))).toEqual(values);
  }
});

test('the halves of a character in two values are not joined', () => {
  const values = [Uint8Array.of(0x31, 0xc3), Uint8Array.of(0xa9, 0x32)];
  expect(new StringCache(true).decode(spansOf(values))).toEqual(['1\ufffd', '\ufffd2']);
});
