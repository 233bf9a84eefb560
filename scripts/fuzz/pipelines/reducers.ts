// Every reducer: how a random use of it is written, and what it gives for a plain group of rows.
import { type Draw, literal, quote } from './draw.js';
import { condition, hideable, member, valueFunction } from './functions.js';
import type { Table } from './table.js';
import { asKey, checkSortable, compare, isObject, type Kind, keyText, type Row, show } from './values.js';
import { assume, excuses, Loose } from './verdicts.js';

export type Reduce = (group: Table) => unknown;

interface ReducerEntry {
  /** The source of its arguments. */
  write(draw: Draw): string;
  plain(...args: never[]): Reduce;
}

const SCALARS: Kind[] = ['number', 'string', 'boolean', 'bigint'];
const source = (draw: Draw, column: string): string =>
  draw.random.chance(0.25) ? valueFunction(draw, (_, read) => read(column)) : quote(column);
const anyColumn = (draw: Draw): string => source(draw, draw.column());
const numberColumn = (draw: Draw): string => source(draw, draw.column('number'));
const scalarColumn = (draw: Draw): string => source(draw, draw.column(...SCALARS));
const spreadArguments = (draw: Draw): string => numberColumn(draw) + draw.maybe(', { population: true }');

function numbersOf(group: Table, column: string): number[] {
  assume(group.holdsOnly(column, 'number'), 'the column holds numbers');
  return group.values(column).map(Number);
}

function add(numbers: number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}

function near(expected: number, error: number): Loose | number {
  if (!Number.isFinite(expected)) return expected;
  return new Loose(
    `${expected} ± ${error}`,
    (value) => typeof value === 'number' && Math.abs(value - expected) <= error,
  );
}

/** A sum is exact if it is so in any order. */
function total(numbers: number[], divisor = 1): Loose | number {
  const size = add(numbers.filter(Number.isFinite).map(Math.abs));
  assume(size < Infinity, 'no order of adding overflows');
  const isExact = size < 2 ** 50 && numbers.every((number) => Number.isInteger(number * 4));
  return isExact ? add(numbers) / divisor : near(add(numbers) / divisor, size * 1e-12 + Number.MIN_VALUE);
}

/** The distances from the mean, and the share of their squares that rounding may change. */
function deviations(numbers: number[]): { distances: number[]; squares: number; error: number } {
  const sizes = numbers.filter((number) => Number.isFinite(number) && number !== 0).map(Math.abs);
  assume(
    sizes.every((size) => size > 1e-100 && size < 1e100),
    'no square overflows or vanishes',
  );
  const shifted = numbers.map((number) => number - numbers[0]);
  const mean = add(shifted) / numbers.length;
  const distances = shifted.map((number) => number - mean);
  const squares = add(distances.map((distance) => distance ** 2));
  return { distances, squares, error: 1e-9 + (squares && (1e-14 * add(sizes)) / Math.sqrt(squares)) };
}

function spread(power: number): ReducerEntry['plain'] {
  return (column: string, options?: { population: boolean }) => (group) => {
    const { distances, squares, error } = deviations(numbersOf(group, column));
    const degrees = distances.length - (options?.population ? 0 : 1);
    return degrees > 0 ? near((squares / degrees) ** power, (squares / degrees) ** power * error) : null;
  };
}

/** What `choose` takes from the sorted values. Where equal values differ, as 0 and -0 do, any of them will do. */
function fromSorted(column: string, choose: (values: unknown[]) => unknown): Reduce {
  return (group) => {
    const values = group.values(column);
    values.forEach(checkSortable);
    const chosen = choose(values.sort(compare));
    if (new Set(values.map(keyText)).size === new Set(values.map((value) => show(value))).size) return chosen;
    return new Loose(`equal to ${show(chosen)}`, (value) => keyText(value) === keyText(chosen));
  };
}

function withoutRepeats(values: unknown[]): unknown[] {
  assume(!values.some((value) => isObject(value) && !(value instanceof Date)), 'the values are scalars');
  return [...new Map(values.map((value) => [keyText(value), asKey(value)])).values()];
}

function valuesInOrder(group: Table, column: string): unknown[] {
  return group.inOrder.map((row) => row[column]).filter((value) => value !== null);
}

function bestBy(direction: '' | '-'): ReducerEntry['plain'] {
  return (column: string, by: string) => (group) => {
    const both = group.withRuns(group.expand((row) => (row[column] === null || row[by] === null ? [] : [row])));
    return both.sortedGroups([direction + by])[0]?.inOrder[0][column] ?? null;
  };
}

function isPair(value: unknown): boolean {
  const items = Array.from(value as ArrayLike<unknown>);
  return items.length === 2 && items.every((item) => typeof item === 'number');
}

interface Custom {
  init(): unknown;
  add(state: unknown, row: Row): unknown;
  finish?(state: unknown): unknown;
}

/** The `init`, `add`, `merge` and `finish` of reducers whose states are awkward to carry. */
function customFunctions(draw: Draw): string[] {
  const cell = member('row', draw.column());
  return draw.pick([
    ['() => []', `(all, row) => [...all, ${cell}]`, '(all, later) => all.concat(later)'],
    ['() => ""', '(all, row) => all + digest(row) + " "', '(all, later) => all + later'],
    ['() => null', `(first, row) => first ?? ${cell}`, '(first, later) => first ?? later'],
    ['() => -0', `(sum, row) => sum + choose(${cell}, [-0, -0, 1, NaN])`, '(sum, later) => sum + later', 'show'],
    [
      '() => new Map()',
      `(last, row) => last.set(typeof ${cell}, ${cell})`,
      '(last, later) => new Map([...last, ...later])',
    ],
    [
      '() => Buffer.alloc(0)',
      '(all, row) => Buffer.from([...all, digest(row)])',
      '(all, later) => Buffer.from(all.toString("hex") + later.toString("hex"), "hex")',
    ],
    [
      '() => []',
      `(counts, row) => { const at = choose(${cell}, [0, 3, 5]); counts[at] = (counts[at] ?? 0) + 1; return counts; }`,
      '(counts, later) => { later.forEach((count, at) => { counts[at] = (counts[at] ?? 0) + count; }); return counts; }',
    ],
    [
      '() => twins([])',
      `(all, row) => { all.twin.push(${cell}); return all; }`,
      '(all, later) => { all.twin.push(...later.otherTwin); return all; }',
    ],
    [
      'function () { return 0 * this.step; }',
      'function (sum) { return sum + this.step; }',
      'function (sum, later) { return sum + later + 0 * this.step; }',
      'function (sum) { return sum / this.step; }',
    ],
  ]);
}

export const REDUCERS: Record<string, ReducerEntry> = {
  count: {
    write: (draw) => draw.maybe(anyColumn(draw)),
    plain: (column?: string) => (group) => (column === undefined ? group.rows : group.values(column)).length,
  },
  sum: {
    write: (draw) => source(draw, draw.column(draw.pick(['number', 'number', 'bigint']))),
    plain: (column: string) => (group) => {
      const values = group.values(column);
      excuses.push(/sum of .*(timestamp|date)\(\)/);
      if (group.holdsOnly(column, 'bigint'))
        return values.length === 0 ? null : (values as bigint[]).reduce((sum, value) => sum + value);
      assume(!values.some(isObject), 'there are no dates to add');
      if (Math.abs(add(numbersOf(group, column))) > 2 ** 52) excuses.push(/past 2\^53/);
      if (Math.abs(add(numbersOf(group, column))) >= 1e13) excuses.push(/more digits than a number holds/);
      return total(numbersOf(group, column));
    },
  },
  mean: {
    write: numberColumn,
    plain: (column: string) => (group) => total(numbersOf(group, column), group.values(column).length),
  },
  min: { write: anyColumn, plain: (column: string) => fromSorted(column, (values) => values[0]) },
  max: { write: anyColumn, plain: (column: string) => fromSorted(column, (values) => values.at(-1)) },
  topK: {
    write: (draw) => `${anyColumn(draw)}, ${draw.pick([1, 3, 9])}`,
    plain: (column: string, k: number) => fromSorted(column, (values) => values.reverse().slice(0, k)),
  },
  distinct: { write: scalarColumn, plain: (column: string) => fromSorted(column, withoutRepeats) },
  countDistinct: {
    write: scalarColumn,
    plain: (column: string) => (group) => withoutRepeats(group.values(column)).length,
  },
  collect: {
    write: anyColumn,
    plain: (column: string) => (group) => valuesInOrder(group, column),
  },
  first: { write: anyColumn, plain: (column: string) => (group) => valuesInOrder(group, column)[0] ?? null },
  last: { write: anyColumn, plain: (column: string) => (group) => valuesInOrder(group, column).at(-1) ?? null },
  minBy: { write: (draw) => `${anyColumn(draw)}, ${anyColumn(draw)}`, plain: bestBy('') },
  maxBy: { write: (draw) => `${anyColumn(draw)}, ${anyColumn(draw)}`, plain: bestBy('-') },
  approxDistinct: {
    write: scalarColumn,
    plain: (column: string) => (group) => {
      const exact = withoutRepeats(group.values(column)).length;
      return exact <= 512 ? exact : near(exact, exact * 0.04);
    },
  },
  approxQuantile: {
    write: (draw) => REDUCERS.quantile.write(draw),
    plain: (column: string, fraction: number) => (group) => {
      assume(new Set(group.values(column)).size <= 4096, 'it is exact');
      return REDUCERS.quantile.plain(...([column, fraction] as never[]))(group);
    },
  },
  variance: { write: spreadArguments, plain: spread(1) },
  stddev: { write: spreadArguments, plain: spread(0.5) },
  correlation: {
    write: (draw) => `${numberColumn(draw)}, ${numberColumn(draw)}`,
    plain: (first: string, second: string) => (group) => {
      const pairs = group.withRuns([group.rows.filter((row) => row[first] !== null && row[second] !== null)]);
      const [x, y] = [first, second].map((column) => deviations(numbersOf(pairs, column)));
      const products = add(x.distances.map((distance, index) => distance * y.distances[index]));
      return near(products / Math.sqrt(x.squares) / Math.sqrt(y.squares), x.error + y.error);
    },
  },
  quantile: {
    write: (draw) => `${numberColumn(draw)}, ${draw.pick([0, 0.25, 0.5, 0.9, 1])}`,
    plain: (column: string, fraction: number) => (group) => {
      const numbers = numbersOf(group, column).sort(compare);
      const place = (numbers.length - 1) * fraction;
      const [low, high, share] = [numbers[Math.floor(place)], numbers[Math.ceil(place)], place % 1];
      if (low === high) return low === 0 ? near(0, 0) : low;
      return near(low * (1 - share) + high * share, Math.max(-low, high) * 1e-12 + Number.MIN_VALUE);
    },
  },
  vectorSum: {
    write: (draw) =>
      quote(
        draw.pick(
          draw.columns(1, Infinity, 'list', 'object').filter((column) => draw.table.values(column).every(isPair)),
        ),
      ),
    plain: (column: string) => (group) => {
      assume(group.values(column).every(isPair), 'the values are pairs of numbers');
      const vectors = group.values(column) as number[][];
      if (vectors.length === 0) return null;
      const sums = [0, 1].map((index) => total(vectors.map((vector) => vector[index])));
      const fits = (value: unknown, sum: Loose | number): boolean =>
        sum instanceof Loose ? sum.accepts(value) : Object.is(value, sum);
      if (!sums.some(isObject)) return sums;
      return new Loose(
        show(sums),
        (value) => Array.isArray(value) && value.length === 2 && sums.every((sum, index) => fits(value[index], sum)),
      );
    },
  },
  defineReducer: {
    write(draw) {
      const functions = customFunctions(draw).map(hideable);
      return literal([
        ['step', '2'],
        ...functions.map((source, index): [string, string] => [['init', 'add', 'merge', 'finish'][index], source]),
      ]);
    },
    plain: (custom: Custom) => (group) => {
      const state = group.inOrder.reduce((before, row) => custom.add(before, { ...row }), custom.init());
      return custom.finish ? custom.finish(state) : state;
    },
  },
};

export function writeReducer(draw: Draw): string {
  const reducer = draw.pick([...Object.keys(REDUCERS), 'defineReducer', 'defineReducer', 'vectorSum']);
  draw.entries.push(`${reducer}()`);
  const where = (): string => (draw.random.chance(0.2) ? `.where(${valueFunction(draw, condition)})` : '');
  return `${reducer}(${REDUCERS[reducer].write(draw)})${where()}${where()}`;
}

/** The source of some reducers, under names that are not `taken`. */
export function writeReducers(draw: Draw, taken: string[]): string {
  return literal(draw.names(1, 3, taken).map((name) => [name, writeReducer(draw)]));
}
