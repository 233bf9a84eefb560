import { expect, test, vi } from 'vitest';
import { deferOptimising } from '../../src/cli/optimiser.js';
import { millrace } from '../support/cli.js';

test('the flag is set once, for a large input, and only on the V8 that it was measured on', () => {
  const setFlags = vi.spyOn(process.getBuiltinModule('node:v8'), 'setFlagsFromString').mockImplementation(() => {});
  const totalBytes = 2 ** 30;
  deferOptimising({ bytes: 1, totalBytes: 2 ** 20 }, 1, '11.3.244');
  deferOptimising({ bytes: 0, totalBytes }, 1, '11.3.244');
  deferOptimising({ bytes: 1, totalBytes }, 1, '12.4.254');
  expect(setFlags).not.toHaveBeenCalled();
  deferOptimising({ bytes: 1, totalBytes }, 1, '11.3.244');
  deferOptimising({ bytes: 2, totalBytes }, 1, '11.3.244');
  expect(setFlags.mock.calls).toEqual([['--interrupt-budget=1000000']]);
  setFlags.mockRestore();
});

test('a pipe counts as large, and V8 takes the flag without a word', async () => {
  const { code, stdout, stderr } = await millrace(['run', 'word-count', '-', '--workers', '3'], { input: 'a b a\n' });
  expect([code, stdout]).toEqual([0, 'word,count\na,2\nb,1\n']);
  expect(stderr).toMatch(/^word-count: [^\n]*\n$/);
});
