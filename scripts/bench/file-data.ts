// Inputs in other forms than one large CSV file.
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Random } from '../../src/cli/commands/generate/random.js';
import { kept } from './data.js';
import { run } from './measure.js';
import { pythonTool } from './python.js';

/** A folder with a file for each table of TPC-H. */
export function tpch(format: 'csv' | 'parquet', scale = 1): string {
  return kept(`tpch-${format}-${scale}`, (folder) =>
    run([pythonTool('tpchgen-cli'), format, '-s', `${scale}`, '--output-dir', folder]),
  );
}

const ordersCsv = (): Buffer => readFileSync(join(tpch('csv'), 'orders.csv'));

export function gzippedOrders(): string {
  return kept('orders.csv.gz', (path) => writeFileSync(path, gzipSync(ordersCsv())));
}

export function ordersInSmallFiles(rowsEach = 500): string {
  return kept(`orders-by-${rowsEach}`, (folder) => {
    const [header, ...lines] = ordersCsv().toString().trimEnd().split('\n');
    mkdirSync(folder, { recursive: true });
    for (let first = 0; first < lines.length; first += rowsEach) {
      const name = `part-${String(first / rowsEach).padStart(5, '0')}.csv`;
      writeFileSync(join(folder, name), `${[header, ...lines.slice(first, first + rowsEach)].join('\n')}\n`);
    }
  });
}

/** The orders with each column padded to its widest cell, and with quotes around cells that hold spaces. */
export function alignedOrders(): string {
  return kept('orders-aligned.txt', (path) => {
    const lines = ordersCsv().toString().trimEnd().split('\n');
    const cellsOf = (line: string): string[] =>
      (line.match(/"[^"]*"|[^,]+/g) ?? []).map((cell) => (/^[^"]* /.test(cell) ? `"${cell}"` : cell));
    const widths = cellsOf(lines[0]).map(() => 0);
    for (const line of lines)
      for (const [place, cell] of cellsOf(line).entries()) widths[place] = Math.max(widths[place], cell.length);
    const align = (line: string): string =>
      cellsOf(line)
        .map((cell, place) => cell.padEnd(widths[place] + 2))
        .join('')
        .trimEnd();
    writeFileSync(path, `${lines.map(align).join('\n')}\n`);
  });
}

const EVENT_TYPES = ['push', 'push', 'push', 'comment', 'comment', 'review', 'star', 'fork', 'release'];
const WORDS = [
  'fix',
  'the',
  'build',
  'add',
  'tests',
  'for',
  'parser',
  '"quoted"',
  'naïve',
  'path\\to',
  'line\n',
  'update',
];

function event(id: number, random: Random): object {
  const [actor, repo] = [random.below(200_000), random.below(50_000)];
  return {
    id,
    type: random.pick(EVENT_TYPES),
    actor: { id: actor, login: `user${actor}`, verified: random.chance(0.3) },
    repo: { id: repo, name: `group${repo % 997}/project${repo}`, topics: [random.pick(WORDS), random.pick(WORDS)] },
    payload: {
      ref: random.chance(0.2) ? null : `refs/heads/branch-${random.below(100)}`,
      message: Array.from({ length: random.between(2, 9) }, () => random.pick(WORDS)).join(' '),
      score: random.below(10_000) / 100,
    },
    size: random.below(5000),
    public: random.chance(0.9),
    created_at: new Date(Date.UTC(2024, 0, 1) + id * 1300).toISOString(),
  };
}

export function jsonEvents(rows = 2_000_000): string {
  return kept(`events-${rows}.jsonl`, (path) => {
    const random = new Random(1);
    writeFileSync(path, '');
    for (let first = 0; first < rows; first += 10_000)
      appendFileSync(
        path,
        Array.from({ length: 10_000 }, (_, at) => `${JSON.stringify(event(first + at, random))}\n`).join(''),
      );
  });
}
