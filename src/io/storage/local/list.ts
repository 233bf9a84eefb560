// Finds the files that a path names.
import { type BigIntStats, createReadStream, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { errorCode, fileError, MillraceError } from '../../../support/errors.js';
import { byLikeness, quoted } from '../../../support/wording.js';
import type { FileRef, StreamRef } from '../storage.js';
import { isClutter } from '../storage.js';
import { stampOf } from './read.js';

function statOrNothing(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw fileError('read', path, error);
  }
}

function notFound(path: string): MillraceError {
  const folder = dirname(path);
  const [closest] = statOrNothing(folder)?.isDirectory()
    ? byLikeness(basename(path), readdirSync(folder).slice(0, 2000))
    : [];
  const hint = closest && closest.difference <= 0.3 ? ` Did you mean ${quoted(join(folder, closest.name))}?` : '';
  return new MillraceError('data', `Cannot read ${path}: no such file or folder.${hint}`);
}

/** By code unit, so that neither the file system nor the locale decides the order of the rows. */
function filesAt(path: string, visited: ReadonlySet<string> = new Set()): (FileRef | StreamRef)[] {
  const stats = statOrNothing(path);
  if (!stats) throw notFound(path);
  if (stats.isDirectory()) {
    const real = realpathSync(path);
    const names = visited.has(real) ? [] : readdirSync(path).filter((name) => !isClutter(name));
    const within = new Set([...visited, real]);
    return names.sort().flatMap((name) => filesAt(join(path, name), within));
  }
  // Pipes, devices and the files of /proc do not know their size.
  if (!stats.isFile() || (stats.size === 0n && stats.blksize <= 1024))
    return [{ name: path, repeatable: false, open: () => createReadStream(path) }];
  return [{ name: path, path: resolve(path), size: Number(stats.size), stamp: stampOf(stats) }];
}

async function matchesOf(pattern: string): Promise<string[]> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  if (!isDynamicPattern(pattern)) throw notFound(pattern);
  const options = {
    onlyFiles: pattern.includes('**'),
    expandDirectories: false,
    absolute: resolve(pattern) === pattern,
  };
  const matches = (await glob(pattern, options)).filter(
    (match) => !isClutter(basename(match)) && !match.includes('__MACOSX/'),
  );
  if (matches.length === 0) throw new MillraceError('data', `No file matches ${pattern}.`);
  return matches.sort();
}

export async function listLocal(path: string): Promise<(FileRef | StreamRef)[]> {
  if (path === '-') return [{ name: 'standard input', repeatable: false, open: () => process.stdin }];
  try {
    const files = statOrNothing(path) ? filesAt(path) : (await matchesOf(path)).flatMap((match) => filesAt(match));
    if (files.length > 0) return files;
  } catch (error) {
    throw fileError('read', (error as NodeJS.ErrnoException).path ?? path, error);
  }
  throw new MillraceError('data', `There are no data files in ${path}.`);
}
