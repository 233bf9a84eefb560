import { streamFile } from './files.js';
import { storageOf } from './registry.js';
import type { FileRef, StreamRef } from './storage.js';

/** Something with bytes in it: a file, a pipe, or what a compressed file or an archive holds. */
export interface ByteSource extends StreamRef {
  /** Present if the bytes are a file's own, or that file's once it is gunzipped. */
  readonly file?: FileRef;
  readonly gzipped?: boolean;
  /** How many bytes of the underlying file have been read since the last call. */
  takeProgress(): number;
}

export function streamSource(name: string, repeatable: boolean, chunks: () => AsyncIterable<Uint8Array>): ByteSource {
  let bytesRead = 0;
  let openings = 0;
  return {
    name,
    repeatable,
    takeProgress() {
      const taken = bytesRead;
      bytesRead = 0;
      return taken;
    },
    async *open() {
      const first = ++openings === 1;
      for await (const chunk of chunks()) {
        if (first) bytesRead += chunk.length;
        yield chunk;
      }
    },
  };
}

export function fileSource(file: FileRef): ByteSource {
  return { ...streamSource(file.name, true, () => streamFile(file)), file };
}

/** The sources at a path or URL that a user has given. */
export async function locate(location: string): Promise<ByteSource[]> {
  const found = await (await storageOf(location)).list(location);
  return found.map((each) => ('size' in each ? fileSource(each) : streamSource(each.name, each.repeatable, each.open)));
}
