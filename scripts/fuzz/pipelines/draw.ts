// The random choices from which a step is written. A choice that cannot be made throws, and another step is tried.
import type { Random } from '../../../src/cli/commands/generate/random.js';
import { FAMILIES, NAMES } from './helpers.js';
import { type Shared, Table } from './table.js';
import type { Kind } from './values.js';
import { assume } from './verdicts.js';

/** The variables of a job, as the interpreter has computed them. */
export type Scope = Map<string, Table | Shared>;

export function quote(value: unknown): string {
  return JSON.stringify(value);
}

/** A name as the key of an object literal, where a plain `__proto__` would set the prototype. */
export function property(name: string): string {
  return name === '__proto__' ? `[${quote(name)}]` : /^\w+$/.test(name) ? name : quote(name);
}

export function literal(fields: [name: string, source: string][]): string {
  return `{ ${fields.map(([name, source]) => `${property(name)}: ${source}`).join(', ')} }`;
}

export class Draw {
  /** The columns that were chosen, which the step's rows must still have once the job has been shrunk. */
  readonly chosen = new Set<string>();
  /** The entries of the tables of steps and reducers that were written. */
  readonly entries: string[] = [];

  /**
   * The step will be called on the variable `parent`, and its functions may read `broadcasts`. `chain` writes some
   * steps that start from the variable `rows`, for the body of a loop.
   */
  constructor(
    readonly random: Random,
    readonly scope: Scope,
    readonly parent: string,
    readonly broadcasts: string[],
    readonly chain: (draw: Draw, state?: Shared) => { source: string; result: Table },
  ) {}

  get table(): Table {
    return this.scope.get(this.parent) as Table;
  }

  pick<Item>(items: readonly Item[]): Item {
    assume(items.length > 0, 'there is a choice');
    return this.random.pick(items);
  }

  /** Calls one of the functions. */
  oneOf<Item>(...forms: (() => Item)[]): Item {
    return this.pick(forms)();
  }

  maybe(source: string): string {
    return this.pick([source, '']);
  }

  /** From `least` to `most` different items. */
  some<Item>(items: readonly Item[], least: number, most: number): Item[] {
    assume(items.length >= least, 'there are enough');
    const left = [...items];
    const length = this.random.between(least, Math.min(most, items.length));
    return Array.from({ length }, () => left.splice(this.random.below(left.length), 1)[0]);
  }

  /** With `kinds`, only columns that hold nothing else. Columns that steps added are preferred. */
  columns(least: number, most: number, ...kinds: Kind[]): string[] {
    const { table } = this;
    const takesEmpty = this.random.chance(0.1);
    const fits = (name: string): boolean =>
      table.holdsOnly(name, ...kinds) && (takesEmpty || table.values(name).length > 0);
    const all = kinds.length === 0 ? table.columns : table.columns.filter(fits);
    const added = all.filter((name) => NAMES.includes(name));
    const columns = this.some(added.length >= Math.max(least, 1) && this.random.chance(0.6) ? added : all, least, most);
    for (const column of columns) this.chosen.add(column);
    return columns;
  }

  column(...kinds: Kind[]): string {
    return this.columns(1, 1, ...kinds)[0];
  }

  order(least: number, most: number): string[] {
    return this.columns(least, most).map((column) => this.maybe('-') + column);
  }

  /** Names for new columns, which may be those of old ones unless they are `taken`. */
  names(least: number, most: number, taken: readonly string[] = []): string[] {
    return this.some(
      NAMES.filter((name) => !taken.includes(name)),
      least,
      most,
    );
  }

  /** The source of a few awkward values. */
  values(): string[] {
    return this.some(this.pick(FAMILIES), 2, 6);
  }

  /** A variable that holds a dataset, or a broadcast. */
  variable(kind: typeof Table | typeof Shared): string {
    return this.pick([...this.scope.keys()].filter((name) => this.scope.get(name) instanceof kind));
  }

  /** A variable's rows, with their columns named if the planner may not know them. */
  closed(name = this.parent): string {
    const table = this.scope.get(name);
    assume(table instanceof Table && table.columns.length > 0, 'there are columns');
    return table.open ? `${name}.select(${table.columns.map(quote)})` : name;
  }
}
