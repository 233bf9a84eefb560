// Unwraps sources down to pieces that can be cut. Each format's code is loaded only when a file needs it.
import { MillraceError } from '../support/errors.js';
import type { Piece } from './partition.js';
import { binaryFormat, SIGNATURE_BYTES, textFormat } from './recognise.js';
import type { InputRequest } from './request.js';
import { ByteStream } from './sources/byte-stream.js';
import { gunzip } from './sources/gzip.js';
import type { Source } from './sources/source.js';
import { asFile } from './sources/spool.js';
import { SharedBuffers } from './text/cut.js';
import { csvPiece, linesPiece } from './text/text-piece.js';
import { TextSource } from './text/text-source.js';

/** An archive can hold itself. */
const MAX_LAYERS = 8;

class Opener {
  private readonly buffers = new SharedBuffers();

  constructor(private readonly request: InputRequest) {}

  async *piecesIn(source: Source, bytes: AsyncIterable<Uint8Array>, layers: number): AsyncGenerator<Piece> {
    const { name } = source;
    if (layers > MAX_LAYERS)
      throw new MillraceError('data', `${name} is packed more than ${MAX_LAYERS} times over. Unpack it first.`);
    const stream = new ByteStream(bytes);
    try {
      const format = binaryFormat(name, await stream.peek(SIGNATURE_BYTES));
      if (format === undefined) return yield await this.textPiece(source, stream);
      if (format === 'gzip') {
        const file = source.gzipped ? undefined : source.file;
        const inner = { ...source, file, gzipped: true, open: () => gunzip(name, source.open()) };
        return yield* this.piecesIn(inner, gunzip(name, stream), layers + 1);
      }
      if (format === 'tar')
        return yield* this.piecesAmong(name, (await import('./archives/tar.js')).tarMembers(source, stream), layers);

      const file = await asFile(source, stream, this.request.temp);
      if (format === 'zip') yield* this.piecesAmong(name, (await import('./archives/zip.js')).zipMembers(file), layers);
      else if (format === 'parquet') yield await (await import('./parquet/piece.js')).parquetPiece(file);
      else yield await (await import('./avro/piece.js')).avroPiece(file);
    } finally {
      stream.close();
    }
  }

  private async *piecesAmong(archive: string, members: AsyncIterable<Source>, layers: number): AsyncGenerator<Piece> {
    let empty = true;
    for await (const member of members) {
      empty = false;
      yield* this.piecesIn(member, member.open(), layers + 1);
    }
    if (empty) throw new MillraceError('data', `There are no data files in ${archive}.`);
  }

  private async textPiece(source: Source, stream: ByteStream): Promise<Piece> {
    const { request } = this;
    const text = await TextSource.open(source, stream, request, this.buffers);
    if (request.declared.format === 'lines') return linesPiece(text, request);
    if (textFormat(source.name, await text.top(), request.options) === 'csv') return csvPiece(text, request);
    return (await import('./jsonl/piece.js')).jsonLinesPiece(text, request);
  }
}

/** A piece can be cut until the next one is asked for. */
export async function* openPieces(sources: readonly Source[], request: InputRequest): AsyncGenerator<Piece> {
  const opener = new Opener(request);
  for (const source of sources) yield* opener.piecesIn(source, source.open(), 0);
}
