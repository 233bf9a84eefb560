// `over`, and the functions that only it takes.
import { type Draw, literal, quote } from './draw.js';
import { type Reduce, writeReducer } from './reducers.js';
import type { Step } from './step.js';
import { cellOf, MAX_ROWS, rowOf, Table } from './table.js';
import type { Row } from './values.js';
import { assume, Loose } from './verdicts.js';

/** Gives a value for each of a key's rows, from its runs of rows that tie. */
interface PlainWindow {
  valuesOf(ties: Row[][]): unknown[];
}

function ranking(rankOf: (rowsBefore: number, tie: number, place: number) => number): () => PlainWindow {
  return () => ({
    valuesOf(ties) {
      let rows = 0;
      return ties.flatMap((tie, index) => {
        rows += tie.length;
        return tie.map((_, place) => rankOf(rows - tie.length, index, place) + 1);
      });
    },
  });
}

function shift(sign: 1 | -1): (column: string, n?: number) => PlainWindow {
  return (column, n = 1) => ({
    valuesOf: (ties) => ties.flat().map((_, at, rows) => rows[at + n * sign]?.[column] ?? null),
  });
}

export const WINDOW_FUNCTIONS = {
  rowNumber: ranking((rowsBefore, _, place) => rowsBefore + place),
  rank: ranking((rowsBefore) => rowsBefore),
  denseRank: ranking((_, tie) => tie),
  lag: shift(-1),
  lead: shift(1),
};

function writeFunction(draw: Draw): string {
  if (draw.random.chance(0.6)) return writeReducer(draw);
  const name = draw.pick(Object.keys(WINDOW_FUNCTIONS));
  const shifts = name === 'lag' || name === 'lead';
  return `${name}(${shifts ? quote(draw.column()) + draw.maybe(`, ${draw.pick([0, 2, 30])}`) : ''})`;
}

interface OverOptions {
  orderBy: string[];
  rows?: number | 'all';
}

function reduceFrames(table: Table, rows: Row[], frame: OverOptions['rows'], reduce: Reduce): unknown[] {
  function resultOf(covered: Row[]): unknown {
    const value = reduce(table.withRuns(covered.map((row) => [row])));
    return value instanceof Loose ? value : cellOf({ value }, 'value');
  }
  assume(rows.length * Math.min(rows.length, Number(frame) || Infinity) < 2 * MAX_ROWS, 'the frames are short');
  return rows.map((_, at) =>
    resultOf(frame === 'all' ? rows : rows.slice(Math.max(0, at + 1 - (frame ?? Infinity)), at + 1)),
  );
}

export const OVER_STEP: Step = {
  weight: 4,
  write(draw) {
    const options = { orderBy: draw.order(0, 2), rows: draw.pick([undefined, undefined, 'all', 1, 3, 33]) };
    const functions = draw.names(1, 3).map((name): [string, string] => [name, writeFunction(draw)]);
    return `${draw.parent}.over(${quote(draw.columns(0, 2))}, ${quote(options)}, ${literal(functions)})`;
  },
  plain(table, keys: string[], { orderBy, rows: frame }: OverOptions, functions: Record<string, PlainWindow | Reduce>) {
    const names = Object.keys(functions);
    // The planner checks the reducers even if there is no row, so their excuses count.
    for (const fn of Object.values(functions)) if (table.rows.length === 0 && typeof fn === 'function') fn(table);
    const results = table.sortedGroups(keys).flatMap((group) => {
      const ties = group.sortedGroups(orderBy).map(({ inOrder }) => inOrder);
      const rows = ties.flat();
      const columns = Object.values(functions).map((fn) =>
        typeof fn === 'function' ? reduceFrames(table, rows, frame, fn) : fn.valuesOf(ties),
      );
      return rows.map((row, at) => [{ ...row, ...rowOf(names, (name) => columns[names.indexOf(name)][at]) }]);
    });
    return new Table([...new Set([...table.columns, ...names])], results, table.open);
  },
};
