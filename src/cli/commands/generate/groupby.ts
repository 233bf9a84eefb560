import { COMMA, utf8, writeLines } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { Random } from './random.js';

/** The benchmark's K: id1, id2, id4 and id5 take K values, and id3 and id6 take rows / K. */
const K = 100;
const HEADER = 'id1,id2,id3,id4,id5,id6,v1,v2,v3';
const ID = utf8('id');

export const groupby: Dataset = {
  description: 'The group-by table of the H2O db-benchmark, with K = 100, unsorted and with no empty cells',
  defaultRows: 10_000_000,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const random = new Random(seed);
  const smallGroups = Math.max(1, Math.floor(rows / K));
  return writeLines(
    rows,
    (out) => {
      out.bytes(ID).padded(random.between(1, K), 3).byte(COMMA);
      out.bytes(ID).padded(random.between(1, K), 3).byte(COMMA);
      out.bytes(ID).padded(random.between(1, smallGroups), 10).byte(COMMA);
      out.integer(random.between(1, K)).byte(COMMA);
      out.integer(random.between(1, K)).byte(COMMA);
      out.integer(random.between(1, smallGroups)).byte(COMMA);
      out.integer(random.between(1, 5)).byte(COMMA);
      out.integer(random.between(1, 15)).byte(COMMA);
      out.decimal(random.below(100e6), 6);
    },
    HEADER,
  );
}
