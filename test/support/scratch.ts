import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

let parent: string | undefined;

export function removeScratch() {
  if (parent) rmSync(parent, { recursive: true, force: true });
  parent = undefined;
}

/** A new folder that holds these files, until the end of the test file. */
export function folder(files = {}) {
  parent ??= realpathSync(mkdtempSync(join(tmpdir(), 'millrace-test-')));
  const path = mkdtempSync(join(parent, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content as string);
  }
  return path;
}

export function file(content, name = 'input.csv') {
  return join(folder({ [name]: content }), name);
}

/** The text of each file in a folder, by name. */
export function contents(path) {
  return Object.fromEntries(
    readdirSync(path)
      .sort()
      .map((name) => [name, readFileSync(join(path, name), 'utf8')]),
  );
}
