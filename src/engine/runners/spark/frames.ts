// Messages between Node and the Python harness. One is a count of parts, the length of each, and then their bytes,
// with numbers as 32 bits, little-endian. `millrace_executor.py` has the other end.
import type { Writable } from 'node:stream';

export function writeMessage(stream: Writable, parts: readonly Uint8Array[]): void {
  const header = Buffer.allocUnsafe(4 + 4 * parts.length);
  header.writeUInt32LE(parts.length);
  for (const [index, part] of parts.entries()) header.writeUInt32LE(part.length, 4 + 4 * index);
  stream.cork();
  for (const part of [header, ...parts]) stream.write(part);
  stream.uncork();
}

export class MessageReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private rest: Buffer = Buffer.alloc(0);

  constructor(stream: AsyncIterable<Buffer>) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** Undefined once the other end has gone. Each part has a buffer of its own. */
  async next(): Promise<Buffer[] | undefined> {
    const count = await this.bytes(4);
    const lengths = count && (await this.bytes(4 * count.readUInt32LE()));
    if (!lengths) return undefined;
    const parts: Buffer[] = [];
    for (let at = 0; at < lengths.length; at += 4) {
      const part = await this.bytes(lengths.readUInt32LE(at));
      if (!part) return undefined;
      parts.push(part);
    }
    return parts;
  }

  async bytes(length: number): Promise<Buffer | undefined> {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length; ) {
      if (this.rest.length === 0) {
        const { done, value } = await this.chunks.next();
        if (done) return undefined;
        this.rest = value;
      }
      const copied = this.rest.copy(bytes, filled);
      this.rest = this.rest.subarray(copied);
      filled += copied;
    }
    return bytes;
  }
}
