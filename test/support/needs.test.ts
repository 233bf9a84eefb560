import { afterEach, expect, test, vi } from 'vitest';
import { lacks } from './needs.js';

afterEach(() => vi.unstubAllEnvs());

test.each([undefined, 'false'])('with CI=%s, tests are skipped only if their need is not met', (ci) => {
  vi.stubEnv('CI', ci);
  expect([lacks('Python', undefined), lacks('Python', 'python3')]).toEqual([true, false]);
});

test('with CI=true, a need that is not met is an error that names it', () => {
  vi.stubEnv('CI', 'true');
  expect(lacks('Python', 'python3')).toBe(false);
  expect(() => lacks('Python', undefined)).toThrow('These tests need Python');
});
