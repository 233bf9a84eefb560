// Two 32-bit hashes side by side, since one would make millions of values collide.
import { scramble } from '../../support/scramble.js';
import type { Scalar } from './reducer-types.js';

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

function joined(first: number, second: number): number {
  const middle = second ^ scramble(first + 0x3c6ef372);
  const high = first ^ scramble(middle + 0x1b873593);
  return (scramble(high) >>> 11) * 2 ** 32 + (scramble(middle ^ scramble(high + 1)) >>> 0);
}

function hashText(text: string, seed: number): number {
  let first = seed;
  let second = text.length;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    first = Math.imul(first ^ unit, 0x9e3779b1);
    first ^= first >>> 15;
    second = Math.imul(second + unit, 0x2c1b3c6d);
    second ^= second >>> 13;
  }
  return joined(first, second);
}

/** A whole number of 53 bits. Values that are equal as keys have the same one. */
export function hashScalar(value: Scalar): number {
  if (typeof value === 'string') return hashText(value, 0x6a09e667);
  if (typeof value === 'bigint' || typeof value === 'boolean') return hashText(String(value), 0x510e527f);
  // Adding 0 turns -0 into 0.
  number[0] = Number(value) + 0;
  return joined(words[0], words[1]);
}
