import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { MiB } from '../../../support/units.js';

/** Linux starts a child's peak memory at its parent's size, so this process must stay small: hence one buffer. */
const buffer = Buffer.allocUnsafe(MiB);

function digestFile(path: string): string {
  const hash = createHash('sha256');
  const file = openSync(path, 'r');
  try {
    for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer))
      hash.update(buffer.subarray(0, length));
  } finally {
    closeSync(file);
  }
  return hash.digest('hex');
}

/** The SHA-256 of each file in a folder, by name. */
export function digestFolder(folder: string): Record<string, string> {
  const names = readdirSync(folder).sort();
  return Object.fromEntries(names.map((name) => [name, digestFile(join(folder, name))]));
}
