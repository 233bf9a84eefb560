import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { root } from '../support/cli.js';

test.each(['index', 'testing'])('the public API of %s changes only on purpose', async (entry) => {
  const declarations = readFileSync(`${root}dist/${entry}.d.ts`, 'utf8');
  await expect(declarations.replace(/^ *\/\*\*.*?\*\/\n/gms, '')).toMatchFileSnapshot(`api/${entry}.txt`);

  const values = /^export \{(.*)\}/ms.exec(declarations)[1].match(/(?<=^ +)\w+(?=,)/gm);
  expect(Object.keys(await import(`${root}dist/${entry}.js`)).sort()).toEqual(values.sort());
  for (const name of values) expect(declarations).toMatch(new RegExp(`\\*/\\ndeclare \\w+ ${name}\\b`));
});
