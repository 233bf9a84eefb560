import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { root } from '../support/cli.js';
import { project, typeCheck } from '../support/project.js';
import { exportsOf } from './observe.js';
import { RELEASES } from './releases.js';

describe.each(RELEASES)('release $version', ({ path, recorded }) => {
  test.each(Object.keys(recorded.exports))('the values that %s exported are still there', async (entry) => {
    expect(await exportsOf(root, entry)).toMatchObject(recorded.exports[entry]);
  });

  test('its jobs, examples and programs still compile', async () => {
    const cwd = project({}, { target: 'es2023', lib: ['es2024'] });
    cpSync(path, cwd, { recursive: true });
    expect(await typeCheck(cwd)).toBe('');
  });
});
