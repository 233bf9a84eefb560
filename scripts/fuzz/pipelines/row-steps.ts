// The steps that work on each row.
import { type PlainType, SCALE, TYPE_NAMES } from './casts.js';
import { type Draw, literal, quote } from './draw.js';
import { condition, expression, flatMapFunction, mapFunction, valueFunction } from './functions.js';
import type { Step } from './step.js';
import { cellOf, rowOf, Table } from './table.js';
import type { Row } from './values.js';
import { assume } from './verdicts.js';

/** Sets some columns of each row. Those that are new come last. */
function withCells(table: Table, names: string[], cell: (row: Row, name: string) => unknown): Table {
  const changed = (row: Row): Row => rowOf(names, (name) => cellOf({ value: cell({ ...row }, name) }, 'value'));
  const runs = table.expand((row) => [{ ...row, ...changed(row) }]);
  return new Table([...new Set([...table.columns, ...names])], runs, table.open);
}

/** Some columns of any dataset, under these names. */
export function renamedTo(draw: Draw, variable: string, names: string[]): string {
  const { columns } = draw.scope.get(variable) as Table;
  const spare = draw.some(
    columns.filter((column) => !names.includes(column)),
    names.filter((name) => !columns.includes(name)).length,
    Infinity,
  );
  // A column that has the name already is the likeliest to hold the same values.
  const sources = names.map((name) => (columns.includes(name) ? name : (spare.pop() as string)));
  if (draw.random.chance(0.2)) sources.reverse();
  const renames = sources.flatMap((source, index): [string, string][] =>
    source === names[index] ? [] : [[source, quote(names[index])]],
  );
  const selected = `${variable}.select(${draw.some(sources, sources.length, Infinity).map(quote)})`;
  return renames.length > 0 ? `${selected}.rename(${literal(renames)})` : selected;
}

export const ROW_STEPS: Record<string, Step> = {
  filter: {
    write: (draw) => `${draw.parent}.filter(${valueFunction(draw, condition)})`,
    plain: (table, fn: (row: Row) => unknown) => table.withRuns(table.expand((row) => (fn({ ...row }) ? [row] : []))),
  },
  dropNulls: {
    write: (draw) => `${draw.parent}.dropNulls(${draw.columns(1, 2).map(quote)})`,
    plain: (table, ...columns: string[]) =>
      table.withRuns(table.expand((row) => (columns.every((column) => row[column] !== null) ? [row] : []))),
  },
  derive: {
    weight: 4,
    write: (draw) =>
      `${draw.parent}.derive(${literal(draw.names(1, 3).map((name) => [name, valueFunction(draw, expression)]))})`,
    plain: (table, functions: Record<string, (row: Row) => unknown>) =>
      withCells(table, Object.keys(functions), (row, name) => functions[name](row)),
  },
  map: {
    weight: 3,
    write: (draw) => `${draw.parent}.map(${mapFunction(draw)})`,
    plain: (table, fn: (row: Row) => Row) => Table.given(table.expand((row) => [fn(row)])),
  },
  flatMap: {
    weight: 2,
    write: (draw) => `${draw.parent}.flatMap(${flatMapFunction(draw)})`,
    plain: (table, fn: (row: Row) => Iterable<Row>) => Table.given(table.expand(fn)),
  },
  split: {
    write: (draw) =>
      `${draw.parent}.split(${quote(draw.column('string'))}, ${quote(draw.pick([' ', 'a', ',"', '😀']))})`,
    plain(table, column: string, separator: string) {
      assume(table.holdsOnly(column, 'string'), 'the column holds text');
      const piecesOf = (row: Row): string[] => (row[column] as string | null)?.split(separator) ?? [];
      return table.withRuns(table.expand((row) => piecesOf(row).map((piece) => ({ ...row, [column]: piece }))));
    },
  },
  select: {
    write: (draw) => `${draw.parent}.select(${draw.columns(1, 5).map(quote)})`,
    plain: (table, ...columns: string[]) =>
      new Table(
        columns,
        table.expand((row) => [rowOf(columns, (column) => cellOf(row, column))]),
      ),
  },
  rename: {
    write(draw) {
      const from = draw.columns(1, 3);
      const to = draw.pick([from.toReversed(), draw.names(from.length, from.length, draw.table.columns)]);
      return `${draw.closed()}.rename(${literal(from.map((name, index) => [name, quote(to[index])]))})`;
    },
    plain(table, names: Record<string, string>) {
      const columns = table.columns.map((name) => (Object.hasOwn(names, name) ? names[name] : name));
      const renamed = (row: Row): Row => rowOf(columns, (name) => row[table.columns[columns.indexOf(name)]]);
      return new Table(
        columns,
        table.expand((row) => [renamed(row)]),
      );
    },
  },
  cast: {
    weight: 2,
    write(draw) {
      const type = (): string => {
        const name = draw.pick(TYPE_NAMES);
        return `${name}(${name === 'decimal' ? SCALE : ''})${draw.random.chance(0.8) ? '.nullable()' : ''}`;
      };
      return `${draw.parent}.cast(${literal(draw.columns(1, 2).map((column) => [column, type()]))})`;
    },
    plain: (table, types: Record<string, PlainType>) =>
      withCells(table, Object.keys(types), (row, name) => types[name].convert(row[name])),
  },
  union: {
    weight: 2,
    write(draw) {
      const others = draw.some([draw.variable(Table), draw.variable(Table)], 1, 2);
      const hidden = (name: string): string => `${name}.map((row) => same(row))`;
      if (draw.random.chance(0.25)) return `${hidden(draw.parent)}.union(${others.map(hidden)})`;
      const columns = draw.pick([draw.table.columns, draw.columns(1, 4)]);
      assume(columns.length > 0, 'there are columns');
      const first = columns === draw.table.columns ? draw.closed() : `${draw.parent}.select(${columns.map(quote)})`;
      return `${first}.union(${others.map((other) => renamedTo(draw, other, columns))})`;
    },
    plain(table, ...others: Table[]) {
      const runs = [table, ...others].flatMap((side) => side.runs);
      const { columns } = table;
      if (table.open) return Table.given(runs);
      return table.withRuns(runs.map((run) => run.map((row) => rowOf(columns, (column) => row[column]))));
    },
  },
};
