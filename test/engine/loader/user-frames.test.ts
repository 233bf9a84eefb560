import { expect, test } from 'vitest';
import { framesOf } from '../../../src/engine/loader/user-frames.js';

test.each([
  ['at f (/a (b)/job.js:1:5)', { evaluated: false }],
  ['at async file:///a%20(b)/job.js:1:5', { evaluated: false }],
  ['at eval (eval at <anonymous> (/a (b)/job.js:1:5), <anonymous>:3:6)', { evaluated: true }],
  ['at f (eval at g (eval at h (file:///a%20(b)/job.js:1:5)), <anonymous>:3:6)', { evaluated: true }],
  ['at eval at g (/a (b)/job.js:1:5), <anonymous>:3:6', { evaluated: true }],
])('reads the frame "%s"', (frame, more) =>
  expect(framesOf(`Error: no good\n    ${frame}`)).toEqual([{ path: '/a (b)/job.js', line: 1, column: 5, ...more }]),
);

test('passes over frames that have no file', () =>
  expect(
    framesOf('Error\n    at f (eval at g (node:vm:1:5), <anonymous>:3:6)\n    at Array.map (<anonymous>)'),
  ).toEqual([]));
