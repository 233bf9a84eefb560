// Inputs for joins and for text.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/cli/commands/generate/random.js';
import { kept } from './data.js';

function writeLines(path: string, header: string, count: number, line: (index: number) => string): void {
  writeFileSync(path, header);
  for (let first = 0; first < count; first += 10_000)
    appendFileSync(
      path,
      Array.from({ length: Math.min(10_000, count - first) }, (_, at) => `${line(first + at)}\n`).join(''),
    );
}

function shuffledKeys(count: number, random: Random): Int32Array {
  const keys = Int32Array.from({ length: count }, (_, index) => index + 1);
  for (let at = count - 1; at > 0; at--) {
    const other = random.below(at + 1);
    [keys[at], keys[other]] = [keys[other], keys[at]];
  }
  return keys;
}

/** The tables of H2O's join benchmark. Nine in ten keys of each side are on the other too. */
export function joinTables(rows = 10_000_000): string {
  return kept(`join-${rows}`, (folder) => {
    const random = new Random(1);
    const sizes = [rows / 1e6, rows / 1e3, rows];
    const pools = sizes.map((size) => shuffledKeys(size * 1.1, random));
    mkdirSync(folder, { recursive: true });
    for (const [name, width] of Object.entries({ x: 3, small: 1, medium: 2, big: 3 })) {
      const count = sizes[width - 1];
      const order = shuffledKeys(count, random);
      const levels = [0, 1, 2].slice(0, width);
      const keyOf = (level: number, row: number): number =>
        pools[level][
          (level === width - 1 ? order[row] - 1 : random.below(sizes[level])) + (name === 'x' ? 0 : sizes[level] / 10)
        ];
      const header = [
        ...levels.map((level) => `id${level + 1}`),
        ...levels.map((level) => `id${level + 4}`),
        name === 'x' ? 'v1' : 'v2',
      ];
      writeLines(join(folder, `${name}.csv`), `${header}\n`, count, (row) => {
        const keys = levels.map((level) => keyOf(level, row));
        return `${keys},${keys.map((key) => `id${key}`)},${random.below(1e8) / 1e6}`;
      });
    }
  });
}

const AGENTS = [
  'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0',
  'curl/8.5.0',
  'ExampleBot/2.1',
];

export function accessLog(lines = 2_000_000): string {
  return kept(`access-${lines}.log`, (path) => {
    const random = new Random(1);
    writeLines(path, '', lines, (line) => {
      const [, day, month, year, clock] = new Date(Date.UTC(2024, 0, 1) + line * 1300).toUTCString().split(' ');
      const request = `${random.pick(['GET', 'GET', 'GET', 'POST', 'HEAD'])} /items/${random.below(50_000)}?page=${random.below(20)} HTTP/1.1`;
      const answer = `${random.pick([200, 200, 200, 200, 304, 404, 500])} ${random.below(50_000)}`;
      return `10.${random.below(4)}.${random.below(256)}.${random.below(256)} - - [${day}/${month}/${year}:${clock} +0000] "${request}" ${answer} "-" "${random.pick(AGENTS)}"`;
    });
  });
}
