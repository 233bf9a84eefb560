import fc from 'fast-check';
import { execute } from '../../src/engine/driver/execute.js';
import { defineJob, float, int, text } from '../../src/index.js';
import { contents, file, folder } from './scratch.js';

export function csvOf(rows, names = Object.keys(rows[0])) {
  const cell = (value) => (typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : (value ?? ''));
  return [names, ...rows.map((row) => names.map((name) => cell(row[name])))].map((cells) => `${cells}\n`).join('');
}

/** Runs `stages` in this thread over one file. */
export function runOn(path, columns, stages, options = {}, extras = {}) {
  const job = defineJob({ name: 'test', inputs: { rows: { columns } }, stages: ({ rows }) => stages(rows) });
  return execute(job, { inputs: { rows: path }, workers: 0, ...options }, extras);
}

/** The text of each file that a run writes, and its statistics. */
export async function runToFiles(job, options, extras = {}) {
  const output = folder();
  const { stats } = await execute(job, { workers: 0, ...options, output }, extras);
  return { files: contents(output), stats };
}

/** Whole numbers below `bound`, the same in every run. */
export function randomInts(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export function shuffled(items, seed = 1) {
  const next = randomInts(seed);
  return items
    .map((item) => [next(2 ** 30), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

export function samples(arbitrary, numRuns) {
  return fc.sample(arbitrary, { seed: 1, numRuns });
}

/** Rows with ties and nulls. The values are quarters, so that their sums are exact in any order. */
export function makeRows(count, seed = 1) {
  const next = randomInts(seed);
  return Array.from({ length: count }, (_, id) => ({
    id,
    key: next(10) === 0 ? null : next(7),
    tag: next(10) === 0 ? null : ['a', 'b', 'é', '😀', 'a,"b"'][next(5)],
    value: next(10) === 0 ? null : (next(80) - 20) / 4,
  }));
}

export const COLUMNS = { id: int(), key: int().nullable(), tag: text().nullable(), value: float().nullable() };

/** A function that gives the lone output, or else all outputs, of some stages over these rows. */
export function over(rows, defaults = { partitionSize: 1024 }) {
  const path = file(csvOf(rows, Object.keys(COLUMNS)));
  return async (stages, options = {}, extras = {}) => {
    const { outputs } = await runOn(path, COLUMNS, stages, { ...defaults, ...options }, extras);
    return outputs.result ?? outputs;
  };
}

/** For comparing rows whose order is not stated. */
export function bag(rows) {
  return rows.map((row) => JSON.stringify(Object.entries(row).sort(([a], [b]) => (a < b ? -1 : 1)))).sort();
}

export function groupsOf(rows, ...keys) {
  const groups = new Map();
  for (const row of rows) {
    const key = JSON.stringify(keys.map((name) => row[name]));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return [...groups.values()];
}

export function present(rows, name) {
  return rows.map((row) => row[name]).filter((value) => value !== null);
}

export function total(values) {
  return values.length === 0 ? null : values.reduce((a, b) => a + b);
}

/** A stable sort with nulls last, for columns of one type each. */
export function sorted(rows, ...order) {
  return rows.toSorted((a, b) => {
    for (const term of order) {
      const [x, y] = [a, b].map((row) => row[term.replace(/^-/, '')]);
      if (x === y) continue;
      if (x === null || y === null) return x === null ? 1 : -1;
      return x < y === term.startsWith('-') ? 1 : -1;
    }
    return 0;
  });
}

export function joined(left, right, keys, how = 'inner', added = []) {
  return left.flatMap((row) => {
    const partners = right.filter((other) => keys.every((key) => row[key] !== null && row[key] === other[key]));
    if (partners.length > 0 || how === 'inner') return partners.map((other) => ({ ...row, ...other }));
    return [{ ...row, ...Object.fromEntries(added.map((name) => [name, null])) }];
  });
}
