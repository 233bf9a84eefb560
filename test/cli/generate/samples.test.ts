import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { generateText } from './helpers.js';

const root = new URL('../../../', import.meta.url);
const readme = readFileSync(new URL('data/README.md', root), 'utf8');
const commands = [...readme.matchAll(/^millrace generate (\S+)(?: --rows (\d+))? --seed (\d+) --output (\S+)$/gm)];

test('the README has a command for every sample', () => {
  const files = readdirSync(new URL('data', root), { recursive: true }).filter((file) => /\.(csv|gz|txt)$/.test(file));
  expect(commands.map((command) => command[4]).sort()).toEqual(
    files.map((file) => `data/${file.replaceAll('\\', '/')}`).sort(),
  );
});

for (const [, name, rows, seed, file] of commands) {
  test(`${file} is what its command generates`, () => {
    const stored = readFileSync(new URL(file, root));
    const bytes = file.endsWith('.gz') ? gunzipSync(stored) : stored;
    expect(bytes.equals(Buffer.from(generateText(name, Number(rows ?? 0), Number(seed))))).toBe(true);
  });
}
