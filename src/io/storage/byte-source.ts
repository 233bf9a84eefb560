import type { FileRef } from './local/read.js';
import { streamFile } from './read-range.js';

/** Something with bytes in it: a file, a pipe, or what a compressed file or an archive holds. */
export interface ByteSource {
  readonly name: string;
  /** Present if the bytes are a file's own, or that file's once it is gunzipped. */
  readonly file?: FileRef;
  readonly gzipped?: boolean;
  /** Whether `open` can be called more than once. */
  readonly repeatable: boolean;
  open(): AsyncIterable<Uint8Array>;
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

/** Marker, hidden and resource-fork files, which tools leave beside the data. */
export function isClutter(relativePath: string): boolean {
  return relativePath
    .split(/[/\\]/)
    .some((part) =>
      /^(\.(?!\.?$)|_(SUCCESS|temporary|started_|committed_|(common_)?metadata$|_MACOSX$))|^(Thumbs\.db|desktop\.ini)$/.test(
        part,
      ),
    );
}
