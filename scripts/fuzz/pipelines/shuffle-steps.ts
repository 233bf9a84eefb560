// The steps that work across rows.
import { defineJob, int } from '../../../src/index.js';
import { testJob } from '../../../src/testing/index.js';
import { type Draw, quote } from './draw.js';
import { groupFunction } from './functions.js';
import { JOIN } from './join.js';
import { OVER_STEP } from './over-step.js';
import { type Reduce, writeReducers } from './reducers.js';
import type { Step } from './step.js';
import { cellOf, MAX_ROWS, rowOf, Shared, Table } from './table.js';
import type { Row } from './values.js';
import { assume, Loose } from './verdicts.js';

type Reducers = Record<string, Reduce>;

function reduceByKey(table: Table, keys: string[], reducers: Reducers): Table {
  const names = Object.keys(reducers);
  // The planner checks the reducers even if there is no group, so their excuses count.
  if (table.rows.length === 0) for (const name of names) reducers[name](table);
  const rows = (keys.length === 0 ? [table] : table.groups(keys)).map((group) => {
    const results = rowOf(names, (name) => {
      const value = reducers[name](group);
      return value instanceof Loose ? value : cellOf({ value }, 'value');
    });
    return { ...group.key(keys), ...results };
  });
  return new Table([...keys, ...names], [rows]);
}

interface Window {
  time: string;
  size: number | 'all';
  slide?: number;
  origin?: number | Shared;
}

function windowStarts(time: number, { size, slide = Number(size), origin = 0 }: Window): number[] {
  const first = (origin instanceof Shared ? origin.value : origin) as number;
  assume(Math.abs(time) < 2 ** 52, 'whole milliseconds near the time are exact');
  if (size === 'all') return [first];
  const starts: number[] = [];
  const latest = first + Math.floor((Math.floor(time) - first) / slide) * slide;
  for (let start = latest; time < start + size; start -= slide) starts.push(start);
  return starts;
}

function writeWindow(draw: Draw): string {
  const unit = draw.pick([1, 1, 43_200_000]);
  const size = draw.pick([unit, 2 * unit, 6 * unit, '"all"']);
  const counted = `${draw.variable(Table)}.reduceByKey([], { n: count() }).broadcast().map(([{ n }]) => n)`;
  const slide = draw.maybe(`, slide: ${draw.pick([1, 2, 4]) * unit}`);
  return `{ time: ${quote(draw.column('number'))}, size: ${size}${slide}${draw.maybe(`, origin: ${draw.pick([1, -5, counted])}`)} }`;
}

const SAMPLES = [
  [0, 0],
  [0.3, 0],
  [0.7, 5],
  [1, 1],
];

/** Which rows a sample keeps is specified only as the same for any rows, so the engine is asked once, of numbers. */
const sampledNumbers: Record<string, { number: number }[]> = await testJob(
  defineJob({
    name: 'samples',
    inputs: { numbers: { columns: { number: int() } } },
    stages: ({ numbers }) =>
      Object.fromEntries(SAMPLES.map(([fraction, seed], index) => [`s${index}`, numbers.sample(fraction, { seed })])),
  }),
  { numbers: Array.from({ length: MAX_ROWS }, (_, number) => ({ number })) },
);

export const SHUFFLE_STEPS: Record<string, Step> = {
  reduceByKey: {
    weight: 6,
    write(draw) {
      const keys = draw.columns(0, 2);
      return `${draw.parent}.reduceByKey(${quote(keys)}, ${writeReducers(draw, keys)})`;
    },
    plain: reduceByKey,
  },
  reduceByWindow: {
    weight: 3,
    write(draw) {
      const keys = draw.columns(0, 1).filter((key) => key !== 'window_start');
      return `${draw.parent}.reduceByWindow(${writeWindow(draw)}, ${quote(keys)}, ${writeReducers(draw, keys)})`;
    },
    plain(table, window: Window, keys: string[], reducers: Reducers) {
      assume(table.holdsOnly(window.time, 'number'), 'the column holds times');
      const timed = table.withRuns(table.expand((row) => (row[window.time] === null ? [] : [row])));
      const startsOf = new Map(timed.rows.map((row) => [row, windowStarts(Number(row[window.time]), window)]));
      const starts = new Set([...startsOf.values()].flat());
      assume(starts.size * timed.rows.length < 100 * MAX_ROWS, 'the windows are few');
      if (starts.size === 0) reduceByKey(table.withRuns([]), keys, reducers);
      const rows = [...starts].flatMap((start) => {
        const within = timed.withRuns(timed.runs.map((run) => run.filter((row) => startsOf.get(row)?.includes(start))));
        // Which of a window's equal keys it keeps is not specified.
        for (const group of within.groups(keys)) group.withRuns([group.rows]).key(keys);
        return reduceByKey(within, keys, reducers).rows.map((row) => ({ window_start: start, ...row }));
      });
      return new Table(['window_start', ...keys, ...Object.keys(reducers)], [rows]);
    },
  },
  distinct: {
    write: (draw) =>
      draw.pick([`${draw.closed()}.distinct()`, `${draw.parent}.distinct(${draw.columns(1, 3).map(quote)})`]),
    plain: (table, ...columns: string[]) => reduceByKey(table, columns.length > 0 ? columns : table.columns, {}),
  },
  sortBy: {
    weight: 2,
    write: (draw) => `${draw.parent}.sortBy(${draw.order(1, 3).map(quote)})`,
    plain: (table, ...order: string[]) => table.sorted(order),
  },
  take: {
    write: (draw) => `${draw.parent}.take(${draw.random.below(draw.table.rows.length + 2)})`,
    plain: (table, count: number) => table.first(count),
  },
  sample: {
    write(draw) {
      const [fraction, seed] = draw.pick(SAMPLES);
      return `${draw.parent}.sample(${fraction}, { seed: ${seed} })`;
    },
    plain(table, fraction: number) {
      const kept = sampledNumbers[`s${SAMPLES.findIndex(([each]) => each === fraction)}`];
      const rows = table.inOrder;
      return table.withRuns(kept.filter(({ number }) => number < rows.length).map(({ number }) => [rows[number]]));
    },
  },
  topPerKey: {
    write(draw) {
      const options = { count: draw.random.below(4), orderBy: draw.order(1, 2), rank: draw.names(0, 1)[0] };
      return `${draw.parent}.topPerKey(${quote(draw.columns(0, 2))}, ${quote(options)})`;
    },
    plain(table, keys: string[], { count, orderBy, rank }: { count: number; orderBy: string[]; rank?: string }) {
      table.sorted([...keys, ...orderBy]);
      const tops = table.sortedGroups(keys).map((group) => group.sorted(orderBy).first(count));
      if (rank === undefined) return table.withRuns(tops.flatMap(({ runs }) => runs));
      const ranked = tops.flatMap((top) => top.inOrder.map((row, index) => [{ ...row, [rank]: index + 1 }]));
      return new Table([...new Set([...table.columns, rank])], ranked, table.open);
    },
  },
  over: OVER_STEP,
  mapGroups: {
    weight: 2,
    write(draw) {
      const keys = draw.columns(0, 2);
      const options = draw.maybe(`, { orderBy: ${quote(draw.order(1, 2))} }`);
      return `${draw.parent}.mapGroups(${quote(keys)}, ${groupFunction(draw, keys)}${options})`;
    },
    plain(table, keys: string[], fn: (rows: Row[], key: Row) => Iterable<Row>, options?: { orderBy: string[] }) {
      const groups = table.sortedGroups(keys).map((group) => group.sorted(options?.orderBy ?? []));
      return Table.given(groups.flatMap((group) => [...fn(group.forFunction, group.key(keys))].map((row) => [row])));
    },
  },
  join: JOIN,
};
