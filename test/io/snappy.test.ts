import fc from 'fast-check';
import { compressors } from 'hyparquet-compressors';
import { expect, test } from 'vitest';
import { heap, Scratch } from '../../src/data/kernel/heap.js';
import { snappyCompressor } from '../../src/io/archives/snappy.js';
import { randomInts, samples } from '../support/run.js';

function compress(bytes) {
  heap.reset();
  const start = new Scratch().store(bytes);
  return Buffer.from(snappyCompressor()(heap.bytes.subarray(start, start + bytes.length)));
}

test('noise, and repeats of any length and distance, come back', () => {
  const next = randomInts(1);
  const length = fc.oneof(fc.nat(20), fc.nat(300), fc.nat(70_000));
  for (const pieces of samples(fc.array(fc.tuple(length, length, fc.boolean()), { minLength: 1 }), 150)) {
    const bytes = [0];
    for (const [count, distance, isNoise] of pieces)
      for (let done = 0; done < count; done++) bytes.push(isNoise ? next(256) : (bytes.at(-1 - distance) ?? 0));
    const plain = Buffer.from(bytes);
    expect(plain.equals(compressors.SNAPPY(compress(plain), plain.length))).toBe(true);
  }
});

test('repeats shrink, and nothing is one byte', () => {
  expect(compress(Buffer.alloc(100_000, 'a few words ')).length).toBeLessThan(6000);
  expect([...compress(Buffer.alloc(0))]).toEqual([0]);
});
