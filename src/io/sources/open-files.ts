// Unwraps sources down to data files that can be cut.
import { MillraceError } from '../../support/errors.js';
import { gunzip } from '../archives/gzip.js';
import { binaryFormat, SIGNATURE_BYTES, textFormat } from '../formats/recognise.js';
import { SharedBuffers } from '../formats/text/cut.js';
import { TextSource } from '../formats/text/text-source.js';
import type { DataFile } from '../input/partition.js';
import type { InputRequest } from '../input/request.js';
import type { ByteSource } from '../storage/byte-source.js';
import { ByteStream } from '../storage/byte-stream.js';
import { asFile } from '../storage/spool.js';
import { HEAD_BYTES } from '../storage/storage.js';

/** An archive can hold itself. */
const MAX_LAYERS = 8;

class Opener {
  private readonly buffers = new SharedBuffers();

  constructor(private readonly request: InputRequest) {}

  async *filesIn(source: ByteSource, bytes: AsyncIterable<Uint8Array>, layers: number): AsyncGenerator<DataFile> {
    const { name } = source;
    if (layers > MAX_LAYERS)
      throw new MillraceError('data', `${name} is packed more than ${MAX_LAYERS} times over. Unpack it first.`);
    const stream = new ByteStream(bytes);
    try {
      const format = binaryFormat(name, await stream.peek(SIGNATURE_BYTES));
      if (format === undefined) return yield await this.openText(source, stream);
      if (format === 'gzip') {
        const file = source.gzipped ? undefined : source.file;
        const inner = { ...source, file, gzipped: true, open: () => gunzip(name, source.open()) };
        return yield* this.filesIn(inner, gunzip(name, stream), layers + 1);
      }
      if (format === 'tar')
        return yield* this.filesAmong(name, (await import('../archives/tar.js')).tarMembers(source, stream), layers);

      const file = await asFile(source, stream, this.request.temp);
      if (format === 'zip') yield* this.filesAmong(name, (await import('../archives/zip.js')).zipMembers(file), layers);
      else yield await format.open(file);
    } finally {
      stream.close();
    }
  }

  private async *filesAmong(
    archive: string,
    members: AsyncIterable<ByteSource>,
    layers: number,
  ): AsyncGenerator<DataFile> {
    let empty = true;
    for await (const member of members) {
      empty = false;
      yield* this.filesIn(member, member.open(), layers + 1);
    }
    if (empty) throw new MillraceError('data', `There are no data files in ${archive}.`);
  }

  private async openText(source: ByteSource, stream: ByteStream): Promise<DataFile> {
    const { request } = this;
    const text = await TextSource.open(source, stream, request, this.buffers);
    return textFormat(source.name, await text.top(), request).text?.open(text, request) as Promise<DataFile>;
  }
}

/** A data file can be cut until the next one is asked for. */
export async function* openFiles(sources: readonly ByteSource[], request: InputRequest): AsyncGenerator<DataFile> {
  const opener = new Opener(request);
  // A fresh buffer for each file's top costs more than reading it does.
  const room = Buffer.allocUnsafeSlow(HEAD_BYTES);
  for (const source of sources) yield* opener.filesIn(source, source.open(room), 0);
}
