// Reads random, often malformed JSON Lines with the kernel and with JSON.parse, and compares rows and bad rows.
import { Random } from '../../src/cli/commands/generate/random.js';
import type { DeclaredColumn } from '../../src/data/column-types.js';
import type { JsonLinesForm } from '../../src/io/formats/jsonl/form.js';
import { PlainReader } from '../../src/io/formats/jsonl/plain-reader.js';
import { readJsonLines } from '../../src/io/formats/jsonl/reader.js';
import { LF } from '../../src/io/formats/text/framing.js';
import { scanText } from '../../src/io/formats/text/read-text.js';
import type { Reading } from '../../src/io/input/request.js';
import { damaged, KINDS, readBothWays, times } from './read-both-ways.js';

const LONG_KEY = 'long'.repeat(30);
const NAMES = ['a', 'b', 'c', 'é', 'a.b', 'a.c', 'b.a.c', 'a.b.a.c', 'c.é', '__proto__', 'x_y', LONG_KEY];
const KEYS = [
  'a',
  'b',
  'c',
  'a',
  'b',
  'c',
  'd',
  'e',
  'f:',
  '',
  'é',
  '\\u00e9',
  '\\u0061',
  'A',
  'x y',
  'a.b',
  'a.c',
  'b.a',
  '__proto__',
  LONG_KEY,
];
const PIECES =
  String.raw`a bc é € 😀 \" \\ \/ \n \b\f\r\t \u0000 \u00E9 \u20ac \ud83d\ude00 \ud83d \ude00 {[ ]} , : ${'x'.repeat(29)}`.split(
    ' ',
  );
const ODD_SCALARS =
  `true false null null null NaN -Infinity -0 -0.0 0 1e400 1E+2 1e-400 31.0 9007199254740991 9007199254740993
  "" "NA" "true" "1,5" "1.5" "-0" "+1" "1e2" ".5" "12\\u0033" "2024-02-29" "2023-02-29" "01/02/2024" "2024-03-01T10:00+01"`.split(
    /\s+/,
  );
const INSERTIONS = [...'"\\{}[],: \t\r\n\0\x1f0-.eu\ufeff\u00a0', '', '', 'null', '[]', '"a":']
  .map((text) => Buffer.from(text))
  .concat(Buffer.of(0xff), Buffer.of(0xc3));

/** Gives JSON that has the same shape each time, more or less. */
type Writer = () => string;

function scalarWriters(random: Random): Writer[] {
  const digits = (most: number): string => times(random.between(1, most), () => random.below(10)).join('');
  const whole = (most: number): string => `${random.pick(['', '', '-'])}${BigInt(digits(most))}`;
  const time = (): string => new Date(random.below(4e12)).toISOString();
  return [
    () => `"${times(random.below(6), () => random.pick(PIECES)).join('')}"`,
    () => whole(6),
    () => whole(21),
    () => `${whole(12)}.${digits(12)}`,
    () => `${whole(3)}.${digits(3)}${random.pick(['', '', 'e', 'E-', 'e+']).replace(/.+/, (mark) => mark + digits(2))}`,
    () => `"${whole(17)}"`,
    () => `"${time().slice(0, random.pick([10, 19, 23, 24]))}"`,
    () => String(random.chance(0.5)),
    () => random.pick(ODD_SCALARS),
  ];
}

function lineWriter(random: Random): Writer {
  const scalars = scalarWriters(random);
  const unrest = random.pick([0, 0.02, 0.2]);
  const usualSpace = random.pick(['', '', ' ']);
  const space = (): string => (random.chance(unrest) ? random.pick(['', ' ', '\t ']) : usualSpace);
  const list = (items: string[]): string => space() + items.join(`${space()},${space()}`) + space();

  function objectWriter(depth: number): Writer {
    const keys = times(random.below(7), () => random.pick(KEYS));
    const members = (random.chance(0.2) ? keys : [...new Set(keys)]).map((key) => ({ key, write: valueWriter(depth) }));
    return () => {
      const kept = members.filter(() => !random.chance(unrest));
      if (random.chance(unrest)) kept.push(...kept.splice(0, random.below(kept.length)));
      return `{${list(kept.map(({ key, write }) => `"${key}"${space()}:${space()}${write()}`))}}`;
    };
  }

  function steadyWriter(depth: number): Writer {
    if (depth > 2 || random.chance(0.6)) return random.pick(scalars);
    if (random.chance(0.7)) return objectWriter(depth + 1);
    const [item, levels] = [valueWriter(depth + 1), random.chance(0.1) ? random.between(40, 70) : 1];
    return () => '['.repeat(levels) + list(times(random.below(3), item)) + ']'.repeat(levels);
  }

  function valueWriter(depth: number): Writer {
    const [usual, other] = [steadyWriter(depth), steadyWriter(depth + 1)];
    return () => (random.chance(unrest) ? other() : usual());
  }

  const write = objectWriter(0);
  return () => space() + write() + space();
}

export function fuzzJson(seed: number): Promise<string> {
  const random = new Random(seed);
  const write = lineWriter(random);
  const damage = random.pick([0, 0.1, 0.6]);
  const lines = times(random.below(60), () => {
    const line = Buffer.from(write() + random.pick(['\n', '\n', '\r\n', '\n\n']));
    return random.chance(damage) ? damaged(line, INSERTIONS, random) : line;
  });
  const bytes = Buffer.concat(lines);
  const names = [...new Set(times(random.below(4), () => random.pick(random.chance(0.5) ? 'abc' : NAMES)))];
  const columns = names.map(
    (name, position): DeclaredColumn => ({
      ...(random.chance(0.4) ? KINDS[0] : random.pick(KINDS)),
      name,
      position,
      fromFile: random.chance(0.1),
      nullable: random.chance(0.9),
      aliases: random.chance(0.2) ? [random.pick(NAMES)] : [],
    }),
  );
  const form: JsonLinesForm = {
    format: 'jsonl',
    isParsed: true,
    framing: { delimiter: LF, quote: -1, lineEnd: LF },
    keys: columns.map(({ name, aliases }) => random.pick([name, ...aliases])),
    decimal: random.chance(0.1) ? ',' : '.',
    dateFormat: random.chance(0.1) ? 'DD/MM/YYYY' : undefined,
  };
  const partition = {
    kind: 'bytes',
    format: 'jsonl',
    form,
    bytes,
    start: 0,
    end: bytes.length,
    endsFile: true,
  } as const;
  const plain = (reading: Reading): Promise<void> => scanText(partition, new PlainReader(form, reading), reading);
  const withLongLines = { ...form, framing: { ...form.framing, longLines: true } };
  const fast = (reading: Reading): Promise<void> => readJsonLines({ ...partition, form: withLongLines }, reading);
  return readBothWays(seed, columns, plain, fast);
}
