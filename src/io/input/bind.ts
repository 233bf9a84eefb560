// Finds a job's columns among those of a file.
import type { DeclaredColumn } from '../../data/column-types.js';
import { MillraceError } from '../../support/errors.js';
import { byLikeness, grouped, listed, quoted } from '../../support/wording.js';
import { type FieldPath, findPath, type NestedField, pathsInside } from './paths.js';
import type { InputRequest } from './request.js';

/** A name without what people do not see or mean: its case, stray spaces, and spaces for underscores. */
export function looseName(name: string): string {
  if (/^[!-~]*$/.test(name)) return name.toLowerCase();
  return name
    .normalize('NFKC')
    .replace(/[\ufeff\u200b]/g, '')
    .trim()
    .toLowerCase()
    .replace(/\s+/g, '_');
}

/** The names that a column may have in a file, the best first. */
export function namesFor(column: DeclaredColumn): string[] {
  return column.mapped === undefined ? [column.name, ...column.aliases] : [column.mapped];
}

/** Those of the names that may be paths. A name taken from a file is only ever a key. */
export function pathsFor(column: DeclaredColumn, key = ''): string[] {
  return column.fromFile ? [] : [...new Set([key, ...namesFor(column)])].filter((name) => name.includes('.'));
}

/** An alias that goes on from the column's own name, as `repo.name` does from `repo`. The name is then only its parent. */
export function innerAliasOf(column: DeclaredColumn): string | undefined {
  return pathsFor(column).find((path) => column.mapped === undefined && path.startsWith(`${column.name}.`));
}

/** For a column that a file has both under its own name and at a path among its aliases. */
export function noteHiddenPath(file: string, { name }: DeclaredColumn, path: string, request: InputRequest): void {
  request.warn(
    `${file} has both ${quoted(name)} and ${quoted(path)}, and the column is read from the first. For the other, give the column another name.`,
    `hidden path ${name}`,
  );
}

/** The columns of an input, each with the header that `--column` gives it. */
export function withMappedHeaders(
  input: string,
  columns: readonly DeclaredColumn[],
  options: InputRequest['options'],
): DeclaredColumn[] {
  const mapping = new Map(Object.entries(options.columns ?? {}));
  return columns.map((column) => ({
    ...column,
    mapped: mapping.get(`${input}.${column.name}`) ?? mapping.get(column.name),
  }));
}

function madeDistinct(names: readonly string[]): string[] {
  const given = new Set(names);
  const used = new Set<string>();
  return names.map((name, place) => {
    const base = name === '' ? `column${place + 1}` : name;
    let distinct = base;
    for (let copy = 2; used.has(distinct) || (distinct !== name && given.has(distinct)); copy++)
      distinct = `${base}_${copy}`;
    used.add(distinct);
    return distinct;
  });
}

export class Header {
  private readonly loose: string[];
  private distinct: string[] | undefined;

  /** `innerPaths` is for messages, in a format that can nest. */
  constructor(
    readonly names: readonly string[],
    readonly innerPaths?: () => string[],
  ) {
    this.loose = names.map(looseName);
  }

  /** The names, with an empty one as `column3` and a repeated one as `name_2`. */
  get distinctNames(): string[] {
    this.distinct ??= madeDistinct(this.names);
    return this.distinct;
  }

  /** The places that could be the column. An exact name wins over a loose one, and the name over its aliases. */
  placesOf(column: DeclaredColumn): number[] {
    const wanted = namesFor(column);
    const tries = [
      ...(column.fromFile ? [[this.distinctNames, wanted[0]] as const] : []),
      ...wanted.map((name) => [this.names, name] as const),
      ...wanted.map((name) => [this.loose, looseName(name)] as const),
    ];
    for (const [names, name] of tries) {
      if (names.includes(name)) return names.flatMap((each, place) => (each === name ? [place] : []));
    }
    return [];
  }

  matches(columns: readonly DeclaredColumn[]): number {
    return columns.filter((column) => this.placesOf(column).length > 0).length;
  }
}

/** Says so if a path goes on from a name that has nothing inside. */
function deadEnd(path: string, names: readonly string[]): string {
  const [end] = names.filter((name) => path.startsWith(`${name}.`)).sort((a, b) => b.length - a.length);
  if (end === undefined || names.some((name) => name.startsWith(`${end}.`))) return '';
  return ` A path does not enter a list or text: if ${quoted(end)} is one, read it with json().`;
}

function missingColumn(where: string, column: DeclaredColumn, header: Header, hint: string): MillraceError {
  const wanted = column.mapped ?? column.name;
  const [path = wanted] = header.innerPaths ? pathsFor(column) : [];
  const names = [...new Set([...header.names, ...(header.innerPaths?.() ?? [])])];
  const closest = byLikeness(path, names)
    .map(({ name }) => name)
    .slice(0, 3);
  const missing = quoted(wanted) + (path === wanted ? '' : ` or ${quoted(path)}`);
  const found = closest.length > 0 ? ` The closest ${closest.length > 1 ? 'are' : 'is'} ${listed(closest)}.` : '';
  const advice = header.innerPaths ? deadEnd(path, names) : '';
  return new MillraceError(
    'data',
    `${where}: there is no column ${missing}.${found}${advice} If it has another name, pass --column ${column.name}=HEADER.${hint}`,
  );
}

export function checkWidth(where: string, width: number, { limits }: InputRequest): void {
  if (width <= limits.maxColumns) return;
  throw new MillraceError(
    'data',
    `${where}: there are ${grouped(width)} columns, and the limit is ${grouped(limits.maxColumns)}. If that is right, raise --max-columns.`,
  );
}

export function noteAbsent(file: string, column: DeclaredColumn, request: InputRequest): number {
  const warning = column.optional?.warning;
  if (warning) request.warn(`${file} has no column ${quoted(column.name)}: ${warning}`, `absent ${column.name}`);
  return -1;
}

/** The place of each declared column, or -1 for an optional one that is absent. */
export function bindByName(file: string, where: string, header: Header, request: InputRequest, hint = ''): number[] {
  return request.columns.map((column) => {
    const places = header.placesOf(column);
    if (places.length > 1) {
      const names = listed(places.map((place) => header.names[place]));
      throw new MillraceError(
        'data',
        `${where}: ${places.length} columns could be ${quoted(column.name)}: ${names}. Rename all but one.`,
      );
    }
    if (places.length === 1) return places[0];
    if (!column.optional || column.mapped !== undefined) throw missingColumn(where, column, header, hint);
    return noteAbsent(file, column, request);
  });
}

/** Where each declared column is, or undefined for an optional one that is absent. A field at the top wins over a path. */
export function bindFields(
  file: string,
  fields: readonly NestedField[],
  request: InputRequest,
): (FieldPath | undefined)[] {
  const header = new Header(
    fields.map(({ name }) => name),
    () => pathsInside(fields),
  );
  return request.columns.map((column) => {
    const found = pathsFor(column).find((name) => findPath(fields, name));
    const path = found === undefined ? undefined : findPath(fields, found);
    if (fields.length === 0 || (path && (header.placesOf(column).length === 0 || found === innerAliasOf(column))))
      return path;
    if (found && found !== column.name && column.mapped === undefined && header.names.includes(column.name))
      noteHiddenPath(file, column, found, request);
    const places = bindByName(file, file, header, { ...request, columns: [column] });
    return places[0] < 0 ? undefined : { places };
  });
}

/** For a key of JSON Lines, and for any path: what a file may lack, any row may lack. */
export function asOmissible(column: DeclaredColumn): DeclaredColumn {
  return column.optional ? { ...column, nullable: true } : column;
}
