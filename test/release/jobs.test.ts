import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../support/cli.js';
import { resultsOf } from './observe.js';
import { RELEASES } from './releases.js';

describe.each(RELEASES)('release $version', ({ path, cases: { runs }, recorded }) => {
  const names = Object.keys(recorded.runs);

  test('each of its job files has a recorded run', () => {
    const files = ['jobs', 'examples'].flatMap((folder) =>
      readdirSync(join(path, folder)).flatMap((name) => (name.endsWith('.ts') ? `${folder}/${name}` : [])),
    );
    expect(new Set(names.map((name) => runs[name].file))).toEqual(new Set(files));
  });

  test.each(names)('its file gives the same bytes: %s', async (name) => {
    const { file, options } = runs[name];
    expect(await resultsOf(root, join(path, file), options)).toEqual(recorded.runs[name]);
  });

  // A shipped job may gain outputs and counters.
  test.each(names.filter((name) => runs[name].file.startsWith('jobs/')))(
    "today's shipped job gives the same bytes: %s",
    async (name) => {
      const { file, options } = runs[name];
      expect(await resultsOf(root, basename(file, '.ts'), options)).toMatchObject(recorded.runs[name]);
    },
  );
});
