// Folders named as Hive names them, such as `year=2024`.
import { isUtf8 } from 'node:buffer';
import { sep } from 'node:path';
import { isClutter } from './storage.js';

const NULL_VALUE = '__HIVE_DEFAULT_PARTITION__';
// biome-ignore lint/suspicious/noControlCharactersInRegex: Hive escapes them
const ESCAPED = /[\0-\x1f"#%'*/:=?\\\x7f{[\]^]/g;

export interface FolderColumn {
  readonly name: string;
  readonly value: string | null;
}

function percent(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

function escaped(text: string): string {
  return text.toWellFormed().replace(ESCAPED, percent);
}

/** Hive escapes only ASCII, and takes each byte for a character. Arrow and DuckDB escape the bytes of UTF-8. */
function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  });
}

/** Empty text stands for null. It has no slash, and its `=` keeps it from being `..`. */
export function folderName(column: string, text: string): string {
  const value = text === '' ? NULL_VALUE : text === NULL_VALUE ? text.replace('_', percent) : escaped(text);
  const name = `${escaped(column)}=${value}`;
  return isClutter(name) ? name.replace(/^./, percent) : name;
}

export function folderColumn(folder: string): FolderColumn | undefined {
  const at = folder.indexOf('=');
  if (at < 1) return undefined;
  const value = folder.slice(at + 1);
  return {
    name: unescaped(folder.slice(0, at)),
    value: value === '' || value === NULL_VALUE ? null : unescaped(value),
  };
}

/** The names in a path. A web address escapes them once more. */
export function segmentsOf(path: string): string[] {
  const names = path
    .replaceAll(sep, '/')
    .split('/')
    .filter((name) => name !== '' && name !== '.');
  return /^https?:\/\//i.test(path) ? names.map(unescaped) : names;
}

/** From the outermost folder in. Of two with one name, the inner counts. */
export function folderColumns(folders: readonly string[]): FolderColumn[] {
  const columns = folders.flatMap((folder) => folderColumn(folder) ?? []);
  return [...new Map(columns.map((column) => [column.name, column])).values()];
}
