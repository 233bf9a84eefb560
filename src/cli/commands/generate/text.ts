import { type ByteWriter, utf8, writeLines } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { Random } from './random.js';
import { capitalize, distinct, inventWord } from './words.js';

const VOCABULARY = 50_000;
/** Fits a length byte and three syllables of at most five bytes. */
const SLOT_BYTES = 16;
const SPACE = 0x20;
const SENTENCE_ENDS = ['.', '.', '.', '.', '?', '!'].map(utf8);
const PAUSES = [',', ',', ',', ',', ';', ':', ' —', '’s', "'s"].map(utf8);

export const text: Dataset = {
  description: 'Lines of invented words whose frequencies follow Zipf’s law',
  defaultRows: 2_000_000,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const random = new Random(seed);
  // As in a natural language, the frequent words are the short ones.
  const words = distinct(VOCABULARY, (rank) => inventWord(random, rank < 150 ? 1 : random.between(2, 3)));
  const lowerCase = pack(words);
  const capitalized = pack(words.map(capitalize));
  const ranks = zipfTable();
  let startsSentence = true;

  function writeWord(out: ByteWriter): void {
    const spellings = startsSentence || random.chance(0.03) ? capitalized : lowerCase;
    const slot = ranks[random.below(ranks.length)] * SLOT_BYTES;
    if (random.chance(0.002)) out.integer(random.below(2030));
    else out.bytes(spellings, slot + 1, spellings[slot]);
    startsSentence = random.chance(0.07);
    if (startsSentence) out.bytes(random.pick(SENTENCE_ENDS));
    else if (random.chance(0.08)) out.bytes(random.pick(PAUSES));
  }

  return writeLines(rows, (out) => {
    if (random.chance(0.08)) return;
    writeWord(out);
    for (let left = random.between(5, 15); left > 0; left--) writeWord(out.byte(SPACE));
  });
}

/** One array for all words, because an array for each would cost several cache misses a word. */
function pack(words: string[]): Uint8Array {
  const slots = new Uint8Array(words.length * SLOT_BYTES);
  const encoder = new TextEncoder();
  words.forEach((word, rank) => {
    const slot = rank * SLOT_BYTES;
    slots[slot] = encoder.encodeInto(word, slots.subarray(slot + 1, slot + SLOT_BYTES)).written;
  });
  return slots;
}

/** Holds each rank in proportion to 1 / rank, so that a uniform pick follows Zipf's law. */
function zipfTable(): Uint16Array {
  const copies = Array.from({ length: VOCABULARY }, (_, rank) => Math.round(VOCABULARY / 2 / (rank + 1)));
  const table = new Uint16Array(copies.reduce((sum, count) => sum + count));
  let end = 0;
  copies.forEach((count, rank) => {
    table.fill(rank, end, end + count);
    end += count;
  });
  return table;
}
