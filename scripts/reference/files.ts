import { createReadStream, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Strings } from './job.js';

/** The files of a named input: the file itself, or a folder's files in name order. */
export function inputFiles(inputs: Strings, name: string): string[] {
  const path = inputs[name];
  if (path === undefined) throw new Error(`The input ${name} is missing`);
  if (!statSync(path).isDirectory()) return [path];
  // Dot files and markers such as _SUCCESS are not data.
  return readdirSync(path)
    .filter((file) => !/^[._]/.test(file))
    .sort()
    .map((file) => join(path, file));
}

export async function* readLines(path: string): AsyncGenerator<string> {
  const file = createReadStream(path);
  // An error reaches the loop below through the gunzip stream, which the pipeline destroys with it.
  const input = path.endsWith('.gz') ? pipeline(file, createGunzip(), () => {}) : file;
  try {
    yield* createInterface({ input, crlfDelay: Infinity });
  } finally {
    file.destroy();
  }
}

export async function readHeader(path: string): Promise<string[]> {
  // `trim` also removes a byte order mark.
  for await (const line of readLines(path)) return line.trim().replaceAll('"', '').split(',');
  throw new Error(`${path} has no header`);
}

/** Finds a drive column under its DEBS name (`s194_temperature_celsius`) or Backblaze's (`smart_194_raw`). */
export function findColumn(header: string[], name: string): string | undefined {
  return [name, name.replace(/^s(\d+)_.*/, 'smart_$1_raw')].find((spelling) => header.includes(spelling));
}
