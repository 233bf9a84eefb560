import type { Random } from './random.js';

const ONSETS = 'b c d f g h k l m n p r s t v w z br ch st th tr'.split(' ');
const VOWELS = 'a a e e i o o u ai ou'.split(' ');
const ACCENTED_VOWELS = [...'áäåéèíóöøüāő'];
const CODAS = ['', '', '', '', '', 'n', 'r', 's', 'l'];

export function inventWord(random: Random, syllables: number): string {
  let word = '';
  for (let syllable = 0; syllable < syllables; syllable++) {
    if (syllable > 0 || random.chance(0.85)) word += random.pick(ONSETS);
    word += random.pick(random.chance(0.02) ? ACCENTED_VOWELS : VOWELS) + random.pick(CODAS);
  }
  return word;
}

export function capitalize(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** Calls `invent`, with the number found so far, until it has given `count` different strings. */
export function distinct(count: number, invent: (found: number) => string): string[] {
  const strings = new Set<string>();
  while (strings.size < count) strings.add(invent(strings.size));
  return [...strings];
}

/** Looks like the hashed names of the Google trace: 32 bytes in base 64. */
export function inventHash(random: Random): string {
  return Buffer.from(Array.from({ length: 32 }, () => random.below(256))).toString('base64');
}
