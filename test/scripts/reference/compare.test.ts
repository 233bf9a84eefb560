import { expect, test } from 'vitest';
import { compareCsv } from '../../../scripts/reference/compare.js';

test.each([
  ['1.0', '1'],
  ['1e-12', '0'],
  ['1000000000000.1', '1e+12'],
  ['"x"', 'x'],
])('%s matches %s', (actual, expected) => {
  expect(compareCsv(`a,b\r\nk,${actual}\r\n`, `a,b\nk,${expected}`)).toBeUndefined();
});

test.each([
  ['1.00000001', '1'],
  ['', '0'],
  ['007', '7'],
  ['1', '1e999'],
  ['x', 'X'],
])('"%s" differs from "%s"', (actual, expected) => {
  expect(compareCsv(`a,b\nk,${actual}\n`, `a,b\nk,${expected}\n`)).toBe(
    `row 1, column b: expected "${expected}", got "${actual}"`,
  );
});

test('missing and extra rows and cells are differences', () => {
  expect(compareCsv('a\n', 'a\n1\n')).toBe('row 1: expected ["1"], got no row');
  expect(compareCsv('a\n1\n', 'a\n')).toBe('row 1: expected no row, got ["1"]');
  expect(compareCsv('a,b\n', 'a\n')).toBe('header: expected ["a"], got ["a","b"]');
});
