// The two inputs of a random job, as rows and as files.
import type { Random } from '../../../src/cli/commands/generate/random.js';
import { bigint, bool, date, decimal, float, int, text, timestamp } from '../../../src/index.js';
import { rowOf } from './table.js';
import type { Row } from './values.js';

export const COLUMNS = {
  id: int(),
  group: int().nullable(),
  amount: float().nullable(),
  word: text().nullable(),
  at: timestamp().nullable(),
  day: date().nullable(),
  price: decimal(2).nullable(),
  big: bigint().nullable(),
  flag: bool().nullable(),
};

const CELLS: Record<string, unknown[]> = {
  group: [0, 1, 2, 3, -1, 86_400_000, Number.MAX_SAFE_INTEGER],
  amount: [0, 1, 0.25, -3, -0, 2, 1.5, 0.1, 1e21, -1.7e308, Infinity, -Infinity],
  word: ['a', '1', 'a b', 'A', 'é', '😀 a', '\uffff', 'a,"b"\n', ' ', 'null', 'long '.repeat(9)],
  at: [0, 1, 86_400_000, -1, 86_399_999, 1_680_307_200_000, 1.5, 253_402_300_799_999],
  day: [0, 86_400_000, -86_400_000, 1_680_307_200_000],
  price: [0, 1, 0.25, 0.1, 0.2, -1.05, 9_999_999_999_999.99, 1e20],
  big: [0n, 1n, -1n, 255n, 2n ** 63n, -(10n ** 30n)],
  flag: [true, false],
};

/** Mostly a few rows, and now and then more than a batch of them. */
export function randomRows(random: Random): Row[] {
  const length = random.chance(0.005) ? 5000 : random.pick([0, 1, 3, 6, 10, 10, 15, 15, 25, 25, 40, 80]);
  // The later cells of each list are the more awkward, and an input that always had them would have no exact sums.
  const cells = new Map(
    Object.entries(CELLS).map(([name, all]) => [name, [null, ...all.slice(0, random.between(2, all.length))]]),
  );
  return Array.from({ length }, (_, id) => rowOf(Object.keys(COLUMNS), (name) => random.pick(cells.get(name) ?? [id])));
}

function cellSource(name: string, value: unknown): string {
  if (name !== 'at' && name !== 'day') return Object.is(value, -0) ? '-0.0' : String(value);
  const time = value as number;
  return new Date(Math.floor(time)).toISOString().replace('Z', time % 1 === 0 ? 'Z' : '500Z');
}

export function csvOf(rows: Row[], header = Object.keys(COLUMNS)): string {
  const cell = ([name, value]: [string, unknown]): string =>
    value === null ? '' : typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : cellSource(name, value);
  return [header, ...rows.map((row) => Object.entries(row).map(cell))].map((cells) => `${cells}\n`).join('');
}
