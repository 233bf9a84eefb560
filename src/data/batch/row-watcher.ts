// Where a function's source does not show which names it reads, its rows get a prototype that is asked for every name
// that they lack. Their own columns are read as fast as ever, since those reads never reach the prototype.

import { WATCHED_ROW } from '../../support/values.js';
import type { Row } from '../codec/rows.js';

/** Libraries ask any object for these. */
const PROBED = new Set(['toJSON', 'then', 'length', 'inspect', 'nodeType', '$$typeof']);
const MAX_ABSENT_NAMES = 100;
/** Rows of further shapes are copied more slowly. */
const MAX_SHAPES = 8;

type RowClass = new (...cells: unknown[]) => Row;

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export class RowWatcher {
  /** The names that were read of a row that lacked them. */
  readonly absent = new Set<string>();
  private readonly prototype: object;
  private readonly shapes: { readonly names: string[]; readonly Row: RowClass }[] = [];

  /** `missing` is what such a name reads as. */
  constructor(private readonly missing: null | undefined) {
    const get = (target: object, name: string | symbol, row: unknown): unknown => {
      if (typeof name === 'symbol') return Reflect.get(target, name, row);
      if (name in target) {
        // What every object inherits must go on working, though other rows may have a column of that name.
        if (missing === null) this.absent.add(name);
        return Reflect.get(target, name, row);
      }
      if (PROBED.has(name)) return name === 'toJSON' || name === 'then' ? undefined : missing;
      if (this.absent.size < MAX_ABSENT_NAMES) this.absent.add(name);
      return missing;
    };
    this.prototype = new Proxy({}, { get });
  }

  /** A class whose constructor sets each name to its code, which may use `parameters`. V8 is slow to give a literal a prototype. */
  classOf(cells: ReadonlyMap<string, string>, parameters: string): RowClass {
    const names = [...cells.keys()].map((name) => `[${JSON.stringify(name)}]`);
    const stores = [...cells.values()].map((code, index) => `this${names[index]} = ${code};`);
    const Row = new Function(
      `return class { ${names.map((name) => `${name};`).join(' ')} constructor(${parameters}) { ${stores.join(' ')} } };`,
    )();
    Object.defineProperties(Row.prototype, { constructor: { value: Object }, [WATCHED_ROW]: { value: true } });
    if (this.missing === null) delete Row.prototype.constructor;
    Object.setPrototypeOf(Row.prototype, this.prototype);
    return Row;
  }

  /** A watched copy of a row of any shape. */
  copy(source: Row): Row {
    const names = Object.keys(source);
    const { shapes } = this;
    for (const shape of shapes) if (sameNames(shape.names, names)) return new shape.Row(source);
    if (shapes.length >= MAX_SHAPES) return Object.setPrototypeOf({ ...source }, shapes[0].Row.prototype);
    const cells = new Map(names.map((name) => [name, `source[${JSON.stringify(name)}]`]));
    shapes.push({ names, Row: this.classOf(cells, 'source') });
    return this.copy(source);
  }
}
