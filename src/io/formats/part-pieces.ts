// Workers hand the driver a partitioned output as blocks of pieces. A piece is some lines, or a row group or the like,
// after the path of its folder. A small partition then costs no block of its own.
import { asBuffer } from '../../support/bytes.js';

const HEAD_BYTES = 8;

export interface Piece {
  /** Such as `year=2024/month=1/`. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** What goes before a piece's bytes. */
export function pieceHead({ path, bytes }: Piece): Buffer {
  const head = Buffer.concat([Buffer.alloc(HEAD_BYTES), Buffer.from(path)]);
  head.writeUInt32LE(head.length, 0);
  head.writeUInt32LE(bytes.length, 4);
  return head;
}

export function* piecesIn(block: Uint8Array): Generator<Piece> {
  for (let rest = asBuffer(block); rest.length > 0; ) {
    const start = rest.readUInt32LE(0);
    const end = start + rest.readUInt32LE(4);
    yield { path: rest.toString('utf8', HEAD_BYTES, start), bytes: rest.subarray(start, end) };
    rest = rest.subarray(end);
  }
}
