// A name with dots, such as `actor.login`, can stand for a key inside nested objects.
import type { DeclaredColumn } from '../../../data/column-types.js';
import { isRecord } from '../../../support/values.js';
import { namesFor } from '../../input/bind.js';

export type Path = readonly string[];

/** The paths that a column's key and names spell, the best first. A name taken from a file is only ever a key. */
export function pathsFor(column: DeclaredColumn, key = ''): Path[] {
  const names = column.fromFile ? [] : [...new Set([key, ...namesFor(column)])];
  return names.filter((name) => name.includes('.')).map((name) => name.split('.'));
}

/** Undefined if the path leads nowhere. */
export function valueAt(record: Record<string, unknown>, path: Path): unknown {
  let value: unknown = record;
  for (const key of path) {
    if (!isRecord(value) || !Object.hasOwn(value, key)) return undefined;
    value = value[key];
  }
  return value;
}
