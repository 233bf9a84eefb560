import { DOT, MINUS, utf8, writeLines, ZERO } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { Random } from './random.js';
import { capitalize, distinct, inventWord } from './words.js';

const STATIONS = 413;
const DEVIATION_TENTHS = 100;

export const measurements: Dataset = {
  description: 'Temperatures of 413 weather stations, as in the One Billion Row Challenge',
  defaultRows: 10_000_000,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const random = new Random(seed);
  const prefixes = distinct(STATIONS, () => inventStation(random)).map((name) => utf8(`${name};`));
  const meanTenths = prefixes.map(() => random.between(120, 300) - Math.floor(random.skewed() * 250));

  return writeLines(rows, (out) => {
    const station = random.below(STATIONS);
    const tenths = meanTenths[station] + Math.floor(random.bell() * DEVIATION_TENTHS);
    const magnitude = Math.abs(tenths) | 0;
    out.bytes(prefixes[station]);
    if (tenths < 0) out.byte(MINUS);
    out.integer((magnitude / 10) | 0).byte(DOT);
    out.byte(ZERO + (magnitude % 10));
  });
}

function inventStation(random: Random): string {
  let name = capitalize(inventWord(random, random.between(2, 3)));
  for (let part = 0; part < 2 && random.chance(0.15); part++) {
    name += random.pick('   -') + capitalize(inventWord(random, random.between(1, 3)));
  }
  return name;
}
