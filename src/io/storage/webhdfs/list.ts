// Finds the files that a webhdfs:// URL names: itself, those in a folder, or those that match a glob.

import { MillraceError } from '../../../support/errors.js';
import { compareText } from '../../../support/values.js';
import { retrying } from '../http/client.js';
import type { RemoteFile } from '../storage.js';
import { isClutter } from '../storage.js';
import { type FileStatus, HdfsPath, hdfsStamp } from './client.js';

interface Entry {
  readonly place: HdfsPath;
  readonly status: FileStatus;
}

const WILDCARD = /[*?[{]/;

async function entryAt(place: HdfsPath): Promise<Entry | undefined> {
  const status = await retrying(`read ${place.name}`, () => place.status());
  return status && { place, status };
}

/** In the order of a local folder. `hdfs dfs -put` gives a file its ending until it is whole. */
async function entriesIn({ place, status }: Entry): Promise<Entry[]> {
  if (status.type !== 'DIRECTORY') return [];
  return (await retrying(`read ${place.name}`, () => place.list()))
    .filter(({ pathSuffix }) => !isClutter(pathSuffix) && !pathSuffix.endsWith('._COPYING_'))
    .sort((a, b) => compareText(a.pathSuffix, b.pathSuffix))
    .map((each) => ({ place: place.resolve(each.pathSuffix), status: each }));
}

async function filesAt(entry: Entry): Promise<Entry[]> {
  if (entry.status.type !== 'DIRECTORY') return [entry];
  const files: Entry[][] = [];
  for (const each of await entriesIn(entry)) files.push(await filesAt(each));
  return files.flat();
}

/** The source of a regular expression for a glob of one name. */
function nameSource(glob: string): string {
  return glob.replace(/\[([!^]?)([^\]]+)\]|\{([^{}]*)\}|[$()*+.?[\\\]^{|}]/g, (token, not, set, choices) => {
    if (set !== undefined) return `[${not && '^'}${set.replace(/[\\[]/g, '\\$&')}]`;
    if (choices !== undefined) return `(?:${choices.split(',').map(nameSource).join('|')})`;
    return token === '*' ? '.*' : token === '?' ? '.' : `\\${token}`;
  });
}

function namePattern(glob: string): RegExp {
  try {
    return new RegExp(`^${nameSource(glob)}$`, 'su');
  } catch {
    throw new MillraceError('usage', `${glob} is not a valid glob.`);
  }
}

async function* matchesIn(entry: Entry, globs: readonly string[]): AsyncGenerator<Entry> {
  if (globs.length === 0) return yield entry;
  const [glob, ...rest] = globs;
  const anyDepth = glob === '**';
  if (anyDepth) yield* matchesIn(entry, rest);
  const pattern = namePattern(glob);
  for (const each of await entriesIn(entry))
    if (pattern.test(each.status.pathSuffix)) yield* matchesIn(each, anyDepth ? globs : rest);
}

async function matchesOf(pattern: HdfsPath): Promise<Entry[]> {
  const names = pattern.path.split('/');
  const first = names.findIndex((name) => WILDCARD.test(name));
  if (first < 0) throw new MillraceError('data', `Cannot read ${pattern.name}: no such file or folder.`);
  const top = await entryAt(pattern.resolve(`${names.slice(0, first).join('/')}/`));
  const matches = new Map<string, Entry>();
  for await (const match of top ? matchesIn(top, names.slice(first)) : []) {
    // With `**`, a folder's files are matched by themselves.
    if (match.status.type !== 'DIRECTORY' || !names.includes('**')) matches.set(match.place.path, match);
  }
  if (matches.size === 0) throw new MillraceError('data', `No file matches ${pattern.name}.`);
  return [...matches.values()].sort((a, b) => compareText(a.place.path, b.place.path));
}

export async function hdfsFiles(url: string): Promise<RemoteFile[]> {
  const given = HdfsPath.parse(url);
  const itself = await entryAt(given);
  const files: RemoteFile[] = [];
  for (const match of itself ? [itself] : await matchesOf(given)) {
    for (const { place, status } of await filesAt(match))
      files.push({ name: place.name, path: place.name, url: place.url, size: status.length, stamp: hdfsStamp(status) });
  }
  if (files.length === 0) throw new MillraceError('data', `There are no data files in ${given.name}.`);
  return files;
}
