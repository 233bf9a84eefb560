// What every reducer can do: take functions in place of columns, and have conditions.
import type { Reduce } from './reducers.js';
import { cellOf, Table } from './table.js';
import type { Row } from './values.js';

type RowFunction = (row: Row) => unknown;

function withWhere(reduce: Reduce, conditions: RowFunction[]): Reduce {
  const counts = (row: Row): boolean => conditions.every((holds) => holds({ ...row }));
  return Object.assign((group: Table) => reduce(group.withRuns(group.runs.map((run) => run.filter(counts)))), {
    where: (holds: RowFunction) => withWhere(reduce, [...conditions, holds]),
  });
}

/** `plain` takes only the names of columns. */
export function plainReducer(plain: (...args: never[]) => Reduce): (...args: unknown[]) => Reduce {
  return (...args) => {
    const named = args.map((arg, index) => (typeof arg === 'function' ? `argument ${index}` : arg));
    const functions = args.flatMap((arg, index) =>
      typeof arg === 'function' ? [[named[index] as string, arg as RowFunction] as const] : [],
    );
    const withValues = (row: Row): Row => ({
      ...row,
      ...Object.fromEntries(functions.map(([name, fn]) => [name, cellOf({ value: fn({ ...row }) }, 'value')])),
    });
    const reduce = plain(...(named as never[]));
    const columnsOf = (group: Table): string[] => [...group.columns, ...functions.map(([name]) => name)];
    return withWhere(
      (group) =>
        reduce(
          new Table(
            columnsOf(group),
            group.runs.map((run) => run.map(withValues)),
            group.open,
          ),
        ),
      [],
    );
  };
}
