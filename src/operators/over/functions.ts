// The functions that only `over` takes. Like reducers, they are plain descriptions.
import { wrongArgument } from '../../support/arguments.js';
import type { FromColumn, Having, Reducer, ResultOf } from '../reducers/reducer-types.js';

export type Ranking = { readonly window: 'rowNumber' | 'rank' | 'denseRank' };
export type Shift = { readonly window: 'lag' | 'lead'; readonly column: string; readonly rows: number };

declare const windowTypes: unique symbol;

/** Gives each row a value from its place among the rows of its key. It applies to any rows that have the columns of `Row`. */
export interface WindowFunction<Row, Result> {
  readonly [windowTypes]: (row: Row) => Result;
}

/** A frame always holds its own row, but a row may have no neighbour. */
export type WindowResultOf<Fn, Row> =
  Fn extends WindowFunction<never, infer Result>
    ? ResultOf<Reducer<never, Result>, Row, null>
    : ResultOf<Fn, Row, never>;

function windowFunction<Row, Result>(definition: Ranking | Shift): WindowFunction<Row, Result> {
  return definition as unknown as WindowFunction<Row, Result>;
}

export function isWindowFunction(value: unknown): value is Ranking | Shift {
  return ['rowNumber', 'rank', 'denseRank', 'lag', 'lead'].includes((value as Ranking | undefined)?.window as string);
}

function ranking(window: Ranking['window'], given: unknown[]): WindowFunction<unknown, number> {
  if (given.length > 0) throw wrongArgument(window, 'no arguments, since it follows the orderBy of over()', given[0]);
  return windowFunction({ window });
}

/** 1, 2, 3... within each key. */
export function rowNumber(): WindowFunction<unknown, number>;
export function rowNumber(...given: unknown[]): WindowFunction<unknown, number> {
  return ranking('rowNumber', given);
}

/** The row number of the first row that ties with this one in `orderBy`: 1, 1, 3. */
export function rank(): WindowFunction<unknown, number>;
export function rank(...given: unknown[]): WindowFunction<unknown, number> {
  return ranking('rank', given);
}

/** Like `rank`, without gaps after ties: 1, 1, 2. */
export function denseRank(): WindowFunction<unknown, number>;
export function denseRank(...given: unknown[]): WindowFunction<unknown, number> {
  return ranking('denseRank', given);
}

function shift<Row, Result>(window: Shift['window'], column: string, rows: number): WindowFunction<Row, Result> {
  if (typeof column !== 'string') throw wrongArgument(window, "a column's name", column);
  if (!Number.isSafeInteger(rows) || rows < 0) throw wrongArgument(window, 'a whole number of rows from 0', rows);
  return windowFunction({ window, column, rows });
}

/** The column's value `n` rows earlier in the key. Null if there is no such row. */
export function lag<Name extends string>(
  column: Name,
  n = 1,
): WindowFunction<Having<Name, unknown>, FromColumn<Name, 'value'>> {
  return shift('lag', column, n);
}

/** The column's value `n` rows later in the key. Null if there is no such row. */
export function lead<Name extends string>(
  column: Name,
  n = 1,
): WindowFunction<Having<Name, unknown>, FromColumn<Name, 'value'>> {
  return shift('lead', column, n);
}
