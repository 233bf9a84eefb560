// Job files run without a type check, so the arguments of each step are checked as it is declared.

import { type Expected, hasFields, wrongArgument } from '../../support/arguments.js';
import { MillraceError } from '../../support/errors.js';
import { parseDuration } from '../../support/units.js';
import { quoted } from '../../support/wording.js';
import type { GraphNode } from '../contract/graph.js';
import { DatasetHandle } from '../contract/graph.js';
import { type DeclaredReducer, definitionOf } from '../reducers/reducer.js';

export { checkFunction } from './check-function.js';

export interface SortColumn {
  readonly name: string;
  readonly descending: boolean;
}

function checkColumnName(method: string, name: unknown): void {
  if (typeof name === 'string') return;
  const error = wrongArgument(method, 'column names', name);
  if (typeof name !== 'function') throw error;
  throw new MillraceError(
    'job',
    `${error.message} Derive the column first, as in derive({ total: (row) => ... }), and then name it: 'total'.`,
  );
}

export function checkNames(method: string, names: unknown): string[] {
  if (!Array.isArray(names)) throw wrongArgument(method, "a list of column names, as in ['model']", names);
  [...names].forEach((name, index) => {
    checkColumnName(method, name);
    if (names.indexOf(name) < index)
      throw new MillraceError('job', `${method}() names the column ${quoted(name)} twice.`);
  });
  return [...names];
}

export function checkCount(method: string, count: unknown): number {
  if (!Number.isSafeInteger(count) || (count as number) < 0)
    throw wrongArgument(method, 'a whole number from 0', count);
  return count as number;
}

export const ORDER: Expected = { words: "a list of column names, such as ['-total'],", test: Array.isArray };

export function checkOrder(method: string, order: unknown): SortColumn[] {
  return checkNames(method, order).map((term) => ({ name: term.replace(/^-/, ''), descending: term.startsWith('-') }));
}

export function checkEntries(method: string, example: string, record: unknown): [string, unknown][] {
  if (!hasFields(record) || record instanceof DatasetHandle || definitionOf(record)) {
    throw wrongArgument(method, `an object of names, as in ${example}`, record);
  }
  return Object.entries(record);
}

export function checkReducers(method: string, keys: readonly string[], reducers: unknown): [string, DeclaredReducer][] {
  return checkEntries(method, '{ rows: count() }', reducers).map(([name, value]) => {
    const definition = definitionOf(value);
    if (!definition) throw wrongArgument(method, `a reducer such as count() for ${quoted(name)}`, value);
    if (keys.includes(name))
      throw new MillraceError('job', `${method}() has both a key and a result named ${quoted(name)}.`);
    return [name, definition];
  });
}

export function checkDuration(method: string, duration: unknown): number {
  const milliseconds = typeof duration === 'string' ? parseDuration(duration) : duration;
  if (typeof milliseconds === 'number' && milliseconds > 0 && Number.isFinite(milliseconds)) return milliseconds;
  throw wrongArgument(method, 'a duration such as 30s, 15m, 6h, 3d or 2w', duration);
}

export function checkDataset(method: string, dataset: unknown): GraphNode {
  if (!(dataset instanceof DatasetHandle)) throw wrongArgument(method, 'a dataset', dataset);
  return dataset.node;
}
