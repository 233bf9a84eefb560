import { MillraceError } from '../../support/errors.js';
import { formatSize } from '../../support/units.js';
import { type LineSearch, linesForm, Table } from '../csv/settle.js';
import type { Part, Piece, TextPartition } from '../partition.js';
import type { InputRequest } from '../request.js';
import { ByteStream } from '../sources/byte-stream.js';
import { HEAD_BYTES } from '../sources/local-file.js';
import type { Source } from '../sources/source.js';
import { cutFile, cutStream, type SharedBuffers } from './cut.js';
import { detectEncoding, transcode } from './encoding.js';
import { CR, LF } from './framing.js';
import { TextHead } from './text-head.js';

/** How much of a pipe is held back to settle something that its top leaves open. */
const PIPE_SEARCH_BYTES = 64 << 20;

/** Text compresses about this much, so a gzip file of this fraction of a partition makes one task. */
const GZIP_RATIO = 3;

/** A source of text, seen as UTF-8. */
export class TextSource {
  private constructor(
    readonly source: Source,
    readonly encoding: string,
    private readonly stream: ByteStream,
    private readonly buffers: SharedBuffers,
  ) {}

  static async open(
    source: Source,
    raw: ByteStream,
    request: InputRequest,
    buffers: SharedBuffers,
  ): Promise<TextSource> {
    const encoding = detectEncoding(source.name, await raw.peek(HEAD_BYTES), request);
    return new TextSource(
      source,
      encoding,
      encoding === 'utf-8' ? raw : new ByteStream(transcode(raw, encoding)),
      buffers,
    );
  }

  /** Reads more and more of the top, until `settle` has seen enough or the limit on a record is passed. */
  async readHead<Settled>(request: InputRequest, settle: (head: TextHead) => Settled | undefined): Promise<Settled> {
    const { maxRecordBytes } = request.limits;
    for (let length = HEAD_BYTES; ; length *= 4) {
      const top = await this.stream.peek(length);
      const head = new TextHead(top, top.length < length, this.source.name);
      head.skipLines(request.options.skipRows ?? 0);
      const settled = settle(head);
      if (settled !== undefined) return settled;
      if (head.whole) {
        throw new MillraceError(
          'data',
          `${head.where(head.offset)}: a quote opens here and is never closed. If quotes are ordinary characters in this file, pass --quote none.`,
        );
      }
      if (top.length - head.offset > maxRecordBytes + HEAD_BYTES) {
        throw new MillraceError(
          'data',
          `${head.where(head.offset)}: the record does not end within ${formatSize(maxRecordBytes)}. Look for a quote that is not closed, or raise --max-record-size.`,
        );
      }
    }
  }

  readonly search: LineSearch = async (pattern, test) => {
    const { source, encoding } = this;
    const again = source.repeatable ? new ByteStream(source.open()) : undefined;
    const chunks = again
      ? encoding === 'utf-8'
        ? again
        : transcode(again, encoding)
      : [await this.stream.peek(PIPE_SEARCH_BYTES)];
    try {
      let carried = '';
      for await (const chunk of chunks) {
        const text = carried + chunk.toString('latin1');
        const lineEnd = chunk.includes(LF) || !chunk.includes(CR) ? '\n' : '\r';
        for (const { index } of text.matchAll(pattern)) {
          const end = text.indexOf(lineEnd, index);
          const answer = test(
            Buffer.from(text.slice(text.lastIndexOf(lineEnd, index) + 1, end < 0 ? undefined : end), 'latin1'),
          );
          if (answer) return answer;
        }
        carried = text.slice(text.lastIndexOf(lineEnd) + 1).slice(-HEAD_BYTES);
      }
    } finally {
      again?.close();
    }
    return undefined;
  };

  cut(
    form: TextPartition['form'],
    dataStart: number,
    { partitionBytes }: InputRequest,
  ): AsyncIterable<Part> | Iterable<Part> {
    const { file, gzipped, takeProgress } = this.source;
    if (file && this.encoding === 'utf-8') {
      if (!gzipped) return cutFile(file, form, dataStart, partitionBytes);
      if (file.size * GZIP_RATIO <= partitionBytes) {
        return [
          {
            partition: { kind: 'text', form, range: { kind: 'gzip', file, start: dataStart }, endsFile: true },
            weight: file.size,
          },
        ];
      }
    }
    this.stream.skip(dataStart);
    return cutStream(this.stream, form, dataStart, partitionBytes, this.buffers, takeProgress);
  }
}

export async function linesPiece(text: TextSource, request: InputRequest): Promise<Piece> {
  const head = await text.readHead(request, (top) =>
    top.whole || !request.options.skipRows || top.rest().length > 0 ? top : undefined,
  );
  return {
    name: text.source.name,
    header: [],
    unit: 'line',
    firstLine: head.linesBefore(head.offset),
    cut: async (final) => text.cut(linesForm(head, final), head.offset, final),
  };
}

export async function csvPiece(text: TextSource, request: InputRequest): Promise<Piece & { table: Table }> {
  const { head, table } = await text.readHead(request, (top) => {
    const found = new Table(top, request);
    return found.needsMore(request) ? undefined : { head: top, table: found };
  });
  return {
    name: text.source.name,
    header: table.header?.names ?? [],
    unit: 'line',
    firstLine: head.linesBefore(table.dataStart),
    table,
    cut: async (final) =>
      table.isEmpty ? [] : text.cut(await table.settle(final, text.search), table.dataStart, final),
  };
}
