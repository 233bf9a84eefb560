// A stamp holds a digest of what a step was made from, so that the step can be skipped while that is unchanged.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const SOURCES = [
  'src',
  'jobs',
  'package.json',
  'scripts/build.mjs',
  'scripts/bundles.mjs',
  'scripts/declarations.mjs',
];

function filesAt(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

export function digestOf(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesAt)) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

export class Stamp {
  constructor(file, digest) {
    this.path = join(root, file);
    this.digest = digest;
  }

  isCurrent() {
    return existsSync(this.path) && readFileSync(this.path, 'utf8') === this.digest;
  }

  save() {
    writeFileSync(this.path, this.digest);
  }
}
