// The interpreter's dataset: plain rows, with as much of their order as is specified.
import {
  asKey,
  checkSortable,
  compare,
  isNull,
  isPlain,
  type Kind,
  keyText,
  kindOf,
  type Row,
  show,
  showRow,
} from './values.js';
import { assume, excuses, Loose, Refused } from './verdicts.js';

/** More than a batch holds, and few enough to be quick. */
export const MAX_ROWS = 20_000;

export function rowOf(columns: readonly string[], cell: (column: string) => unknown): Row {
  return Object.fromEntries(columns.map((column) => [column, cell(column)]));
}

/** Makes a row of what a function gave. */
export function cellOf(given: Row, column: string): unknown {
  const value = Object.hasOwn(given, column) ? given[column] : null;
  if (!isPlain(value)) throw new Refused(/plain data/);
  return isNull(value) ? null : value;
}

/** The key under which a list of rows in no specified order gives them up. */
export const ANY_ORDER = Symbol('any order');

export class Table {
  /** The runs are in order, and the rows within each are in any order. */
  readonly runs: Row[][];
  readonly rows: Row[];

  /** `open` says that the columns come from a function, so that the planner may not know them. */
  constructor(
    readonly columns: string[],
    runs: Row[][],
    readonly open = false,
  ) {
    const isAlike = (run: Row[]): boolean => run.length < 2 || run.every((row) => show(row) === show(run[0]));
    this.runs = runs.flatMap((run) => (isAlike(run) ? run.map((row) => [row]) : [run]));
    this.rows = runs.flat();
    assume(this.rows.length <= MAX_ROWS, 'the rows are few');
  }

  /** The rows that functions gave. Each gets every column that any of them has. */
  static given(runs: Row[][]): Table {
    const columns = [...new Set(runs.flat().flatMap(Object.keys))];
    if (columns.some((column) => column in Object.prototype)) excuses.push(/every object inherits/);
    const filled = runs.map((run) => run.map((row) => rowOf(columns, (column) => cellOf(row, column))));
    return new Table(columns, filled, true);
  }

  get isExact(): boolean {
    return !this.rows.some((row) => Object.values(row).some((cell) => cell instanceof Loose));
  }

  /** The rows, for a step whose result depends on their order. */
  get inOrder(): Row[] {
    assume(this.runs.length === this.rows.length, 'the order is specified');
    return this.rows;
  }

  /** Copies of the rows, for a function. If their order is not specified, it may only count them or call `sorted()`. */
  get forFunction(): Row[] {
    assume(this.isExact, 'the values are exact');
    const rows = this.rows.map((row) => ({ ...row }));
    if (this.runs.length === rows.length) return rows;
    return new Proxy(rows, {
      get(_, key) {
        assume(key === 'length' || key === ANY_ORDER, 'the order is specified');
        return key === 'length' ? rows.length : rows;
      },
    });
  }

  /** The values of a column that are not null. */
  values(column: string): unknown[] {
    assume(this.columns.includes(column), 'the column exists');
    return this.rows.map((row) => row[column]).filter((value) => value !== null);
  }

  holdsOnly(column: string, ...kinds: Kind[]): boolean {
    // A column with no values seems fit for any step, whatever it was declared as.
    if (this.values(column).length === 0)
      excuses.push(/(cannot take|needs times in|needs text in) .* \w+\(\d*\) column/);
    return this.values(column).every((value) => kinds.includes(kindOf(value)));
  }

  withRuns(runs: Row[][]): Table {
    return new Table(this.columns, runs, this.open);
  }

  /** Each row's results, as runs. `fn` gets a copy, which it may change. */
  expand(fn: (row: Row) => Iterable<Row>): Row[][] {
    return this.runs.flatMap((run) => {
      const results = run.flatMap((row) => [...fn({ ...row })]);
      return run.length === 1 ? results.map((row) => [row]) : [results];
    });
  }

  /** The rows of each key, in the order that they had. */
  groups(keys: readonly string[]): Table[] {
    const groups = new Map<string, Map<Row[], Row[]>>();
    for (const run of this.runs) {
      for (const row of run) {
        const key = keyText(keys.map((column) => row[column]));
        const parts = groups.get(key) ?? new Map<Row[], Row[]>();
        if (!parts.get(run)?.push(row)) parts.set(run, [row]);
        groups.set(key, parts);
      }
    }
    return [...groups.values()].map((parts) => this.withRuns([...parts.values()]));
  }

  /** The key of a group, which is that of its first row. */
  key(keys: readonly string[]): Row {
    const candidates = (this.runs[0] ?? [{}]).map((row) => rowOf(keys, (column) => asKey(row[column])));
    assume(new Set(candidates.map(showRow)).size === 1, 'the first row is specified');
    return candidates[0];
  }

  /** The groups of rows that tie in this order, in that order. */
  sortedGroups(order: readonly string[]): Table[] {
    const columns = order.map((term) => term.replace(/^-/, ''));
    for (const column of columns) for (const value of this.values(column)) checkSortable(value);
    return this.groups(columns).sort(({ rows: [a] }, { rows: [b] }) => {
      const signs = columns.map((column, index) => {
        const falling = order[index] !== column && a[column] !== null && b[column] !== null;
        return compare(a[column], b[column]) * (falling ? -1 : 1);
      });
      return signs.find((sign) => sign !== 0) ?? 0;
    });
  }

  sorted(order: readonly string[]): Table {
    return this.withRuns(this.sortedGroups(order).flatMap(({ runs }) => runs));
  }

  first(count: number): Table {
    const runs: Row[][] = [];
    let left = count;
    for (const run of this.runs) {
      if (left === 0) break;
      assume(run.length <= left, 'the first rows are specified');
      runs.push(run);
      left -= run.length;
    }
    return this.withRuns(runs);
  }
}

/** The interpreter's broadcast. */
export class Shared {
  constructor(readonly value: unknown) {}
}
