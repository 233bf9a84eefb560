// A random job's inputs and outputs as Hive folders.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileDifference } from './compare.js';
import { COLUMNS, csvOf } from './inputs.js';
import type { Row } from './values.js';

const IN_FOLDERS = ['group', 'flag', 'word'];
const MAX_FILES = 40;

function without(row: Row, names: readonly string[]): Row {
  return Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name)));
}

function folderOf(name: string, value: unknown): string {
  return `${name}=${value === null ? '__HIVE_DEFAULT_PARTITION__' : encodeURIComponent(String(value))}`;
}

/** Writes a file for each row, in their order, with some of its cells in the path. Undefined for too many rows. */
export function writeInFolders(rows: Row[], root: string): string | undefined {
  if (rows.length === 0 || rows.length > MAX_FILES) return undefined;
  rmSync(root, { recursive: true, force: true });
  const stored = Object.keys(COLUMNS).filter((name) => !IN_FOLDERS.includes(name));
  for (const [index, row] of rows.entries()) {
    const folder = join(root, String(1000 + index), ...IN_FOLDERS.map((name) => folderOf(name, row[name])));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'rows.csv'), csvOf([without(row, IN_FOLDERS)], stored));
  }
  return root;
}

/** A column to partition by, whose folders need no escapes. */
export function plainColumn(rows: Row[]): string | undefined {
  const names = Object.keys(rows[0] ?? {});
  const isPlain = (value: unknown): boolean =>
    value === null || typeof value === 'boolean' || (typeof value === 'string' && /^\w{1,99}$/.test(value));
  return names.find((name) => names.length > 1 && /^[a-z]+$/.test(name) && rows.every((row) => isPlain(row[name])));
}

export function foldersDifference(rows: Row[], by: string, format: 'csv' | 'jsonl', root: string): string | undefined {
  const folders = [...new Set(rows.map((row) => folderOf(by, row[by])))].sort();
  if (String(readdirSync(root).sort()) !== String(folders))
    return `has the folders ${readdirSync(root)}, not ${folders}`;
  return folders
    .map((folder) => {
      const own = rows.filter((row) => folderOf(by, row[by]) === folder).map((row) => without(row, [by]));
      return fileDifference(own, format, readFileSync(join(root, folder, `part-00000.${format}`), 'utf8'));
    })
    .find(Boolean);
}
