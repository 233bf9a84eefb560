// Turns the paths that a user gives into sources.
import { createReadStream, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { errorCode, fileError, MillraceError } from '../../../support/errors.js';
import { isUrl } from '../../../support/urls.js';
import { byLikeness, quoted } from '../../../support/wording.js';
import { type ByteSource, fileSource, isClutter, streamSource } from '../byte-source.js';
import { stampOf } from './read.js';

function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path);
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
function sourcesAt(path: string, visited: ReadonlySet<string> = new Set()): ByteSource[] {
  const stats = statOrNothing(path);
  if (!stats) throw notFound(path);
  if (stats.isDirectory()) {
    const real = realpathSync(path);
    const names = visited.has(real) ? [] : readdirSync(path).filter((name) => !isClutter(name));
    return names.sort().flatMap((name) => sourcesAt(join(path, name), new Set([...visited, real])));
  }
  // Pipes, devices and the files of /proc do not know their size.
  if (!stats.isFile() || (stats.size === 0 && stats.blksize <= 1024))
    return [streamSource(path, false, () => createReadStream(path))];
  return [fileSource({ name: path, path: resolve(path), size: stats.size, stamp: stampOf(path) })];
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

export async function locate(path: string): Promise<ByteSource[]> {
  if (path === '-') return [streamSource('standard input', false, () => process.stdin)];
  if (isUrl(path)) return (await import('../locate-url.js')).locateUrl(path);
  try {
    const sources = statOrNothing(path)
      ? sourcesAt(path)
      : (await matchesOf(path)).flatMap((match) => sourcesAt(match));
    if (sources.length > 0) return sources;
  } catch (error) {
    throw fileError('read', (error as NodeJS.ErrnoException).path ?? path, error);
  }
  throw new MillraceError('data', `There are no data files in ${path}.`);
}
