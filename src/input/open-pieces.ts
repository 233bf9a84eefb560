// Recognises what a source holds by its first bytes, and unwraps it down to pieces that can be cut.
import type { Piece } from './partition.js';
import type { InputRequest } from './request.js';
import { ByteStream } from './sources/byte-stream.js';
import { gunzip, isGzip } from './sources/gzip.js';
import type { Source } from './sources/source.js';
import { SharedBuffers } from './text/cut.js';
import { csvPiece, linesPiece, TextSource } from './text/text-piece.js';

async function* piecesIn(
  source: Source,
  stream: ByteStream,
  request: InputRequest,
  buffers: SharedBuffers,
): AsyncGenerator<Piece> {
  try {
    const head = await stream.peek(512);
    if (isGzip(head)) {
      const file = source.gzipped ? undefined : source.file;
      const inner = { ...source, file, gzipped: true, open: () => gunzip(source.name, source.open()) };
      return yield* piecesIn(inner, new ByteStream(gunzip(source.name, stream)), request, buffers);
    }
    const text = await TextSource.open(source, stream, request, buffers);
    yield request.declared.format === 'lines' ? await linesPiece(text, request) : await csvPiece(text, request);
  } finally {
    stream.close();
  }
}

/** A piece can be cut until the next one is asked for. */
export async function* openPieces(sources: readonly Source[], request: InputRequest): AsyncGenerator<Piece> {
  const buffers = new SharedBuffers();
  for (const source of sources) yield* piecesIn(source, new ByteStream(source.open()), request, buffers);
}
