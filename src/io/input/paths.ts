// A name with dots, such as `actor.login`, can stand for a value inside nested ones. A key may hold dots too, so each
// step tries the shortest key first, and then longer ones.
import { isRecord } from '../../support/values.js';
import { parseJsonCell } from '../cells/json.js';
import { Unreadable } from '../cells/unreadable.js';

/** Where a column is in a file that has a schema. */
export interface FieldPath {
  /** The place of a field at the top, then of one within that, and so on. */
  readonly places: readonly number[];
  /** The rest of the name, if that last field holds keys which only its values show, as a map does. */
  readonly keys?: string;
}

/** A field of a schema, or a key of an object. */
export interface NestedField {
  readonly name: string;
  /** None for a list or a plain value. */
  inner(): readonly NestedField[] | 'any keys';
}

/** A schema can hold itself. */
const MAX_LISTED_PATHS = 2000;

/** Undefined if the path leads nowhere. */
export function valueAt(value: unknown, path: string): unknown {
  if (!isRecord(value)) return undefined;
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot);
    const found = Object.hasOwn(value, key) ? valueAt(value[key], path.slice(dot + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return Object.hasOwn(value, path) ? value[path] : undefined;
}

/** Gives the `Unreadable` if the text is not JSON. */
export function valueInJsonText(text: unknown, path: string): unknown {
  const value = parseJsonCell(text);
  return value instanceof Unreadable ? value : valueAt(value, path);
}

export function findPath(fields: readonly NestedField[], path: string): FieldPath | undefined {
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const [place, rest] = [fields.findIndex(({ name }) => name === path.slice(0, dot)), path.slice(dot + 1)];
    const inner = fields[place]?.inner() ?? [];
    const found = inner === 'any keys' ? { places: [], keys: rest } : findPath(inner, rest);
    if (found) return { ...found, places: [place, ...found.places] };
  }
  const place = fields.findIndex(({ name }) => name === path);
  return place < 0 ? undefined : { places: [place] };
}

/** For messages: the paths that lead inside these fields, the shortest first. */
export function pathsInside(fields: readonly NestedField[]): string[] {
  const found = fields.map((field) => ({ field, path: field.name }));
  for (const { field, path } of found) {
    const inner = found.length < fields.length + MAX_LISTED_PATHS ? field.inner() : [];
    if (inner !== 'any keys') for (const each of inner) found.push({ field: each, path: `${path}.${each.name}` });
  }
  return found.slice(fields.length).map(({ path }) => path);
}

export function fieldsIn(value: unknown): NestedField[] {
  return isRecord(value) ? Object.keys(value).map((name) => ({ name, inner: () => fieldsIn(value[name]) })) : [];
}
