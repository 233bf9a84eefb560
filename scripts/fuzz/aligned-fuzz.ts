// Reads random, often damaged space-aligned text with the kernel, and again with only csv-parse.
import { Random } from '../../src/cli/commands/generate/random.js';
import type { DeclaredColumn } from '../../src/data/column-types.js';
import { type CsvForm, SPACES } from '../../src/io/formats/csv/form.js';
import { parseWithLibrary } from '../../src/io/formats/csv/plain-parser.js';
import { PlainReader } from '../../src/io/formats/csv/plain-reader.js';
import { readCsv } from '../../src/io/formats/csv/reader.js';
import { LF } from '../../src/io/formats/text/framing.js';
import { scanText } from '../../src/io/formats/text/read-text.js';
import type { Reading } from '../../src/io/input/request.js';
import { damaged, KINDS, readBothWays, times } from './read-both-ways.js';

const NUMBERS = ['0', '1', '-0', '42', '-7', '+3', '1.5', '2,5', '1e3', '1234567890', '9007199254740993', 'NA'];
const WORDS = ['a', 'yes', 'é€😀', '5\'10"', 'a""b', '\0', 'x\fy', 'x'.repeat(16), '2024-03-01', '01/02/2024'];
const QUOTED = ['', ' ', ' 7 ', 'a b', 'a\tb', 'a""b', '""', 'a\nb', 'a\r\n', '2024-03-01 10:00:00', 'y '.repeat(20)];
const PADDING = [' ', ' ', '   ', '\t', ' \t ', ' '.repeat(16), ' '.repeat(70)];
const BLANKS = [...'\v\f\u00a0\u1680\u2003\u2028\u205f\u3000\ufeff'];
const INSERTIONS = [...['', ' ', '\t', '"', '""', ' "', '\t"', '" ', '\n', '\r', '\0'], Buffer.of(0xff)].map((each) =>
  Buffer.from(each),
);

function randomLine(names: readonly string[], random: Random): string {
  const cell = (): string => {
    if (random.chance(0.15)) return `"${random.pick(QUOTED)}"`;
    return random.pick(random.chance(0.7) ? NUMBERS : WORDS);
  };
  const oddLines = [
    () => [],
    () => names.map((name) => (random.chance(0.3) ? `"${name}"` : name)),
    () => names.toReversed(),
    () => names.with(0, `\ufeff${names[0]}`),
    () => names.map(() => random.pick(BLANKS)),
    () => times(random.below(6), cell),
  ];
  const fields = random.chance(0.06) ? random.pick(oddLines)() : names.map(cell);
  const margin = (): string => (random.chance(0.3) ? random.pick(PADDING) : '');
  const padded = fields.map((field, place) => (place > 0 ? random.pick(PADDING) : '') + field);
  return margin() + padded.join('') + margin() + random.pick(['\n', '\n', '\n', '\r\n', '\r', '\n\n']);
}

export function fuzzAligned(seed: number): Promise<string> {
  const random = new Random(seed);
  const names = times(1 + random.below(4), (place) => `name${place}`);
  const damage = random.pick([0, 0.05, 0.4]);
  const lines = times(random.below(25), () => {
    const line = Buffer.from(randomLine(names, random));
    return random.chance(damage) ? damaged(line, INSERTIONS, random) : line;
  });
  const bytes = Buffer.concat(lines);
  const places = times(random.below(4), () => (random.chance(0.05) ? -1 : random.below(names.length)));
  const columns = places.map(
    (place, position): DeclaredColumn => ({
      ...(random.chance(0.5) ? KINDS[0] : random.pick(KINDS)),
      name: `column${position}`,
      position,
      nullable: place < 0 || random.chance(0.8),
      aliases: place < 0 ? [] : [names[place]],
    }),
  );
  const quote = random.chance(0.85) && '"';
  const form: CsvForm = {
    format: 'csv',
    delimiter: SPACES,
    quote,
    framing: { delimiter: SPACES.charCodeAt(0), quote: quote ? quote.charCodeAt(0) : -1, lineEnd: LF },
    header: random.chance(0.8) ? names : undefined,
    headerStart: new Uint8Array(0),
    width: names.length,
    trailingSeparator: names.length > 1 && random.chance(0.05),
    places,
    decimal: random.chance(0.1) ? ',' : '.',
    dateFormat: random.chance(0.1) ? 'DD/MM/YYYY' : undefined,
  };
  const partition = { kind: 'bytes', format: 'csv', form, bytes, start: 0, end: bytes.length, endsFile: true } as const;
  const plain = (reading: Reading): Promise<void> =>
    scanText(partition, new PlainReader(form, columns, reading.tally, reading.emit, parseWithLibrary), reading);
  return readBothWays(seed, columns, plain, (reading) => readCsv(partition, reading));
}
