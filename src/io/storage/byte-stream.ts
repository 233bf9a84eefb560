import { asBuffer } from '../../support/bytes.js';

/** Bytes that can be looked at before they are read. */
export class ByteStream implements AsyncIterable<Buffer> {
  ended = false;
  private head: Buffer = Buffer.alloc(0);
  private successor: { close(): void } | undefined;
  private readonly chunks: AsyncIterator<Uint8Array>;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** The first `length` bytes, or all if there are fewer. */
  async peek(length: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.head];
    for (let have = this.head.length; have < length && !this.ended; ) {
      const { done, value } = await this.chunks.next();
      if (done) this.ended = true;
      else have += parts[parts.push(value) - 1].length;
    }
    if (parts.length === 2 && this.head.length === 0) this.head = asBuffer(parts[1]);
    else if (parts.length > 1) this.head = Buffer.concat(parts);
    return this.head.subarray(0, length);
  }

  skip(length: number): void {
    this.head = this.head.subarray(length);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    const { head } = this;
    this.head = Buffer.alloc(0);
    if (head.length > 0) yield head;
    while (!this.ended) {
      const { done, value } = await this.chunks.next();
      if (done) this.ended = true;
      else yield asBuffer(value);
    }
  }

  /** Stops reading ahead, since `successor` reads the bytes from now on. It is closed when this is. */
  handOverTo(successor: { close(): void }): void {
    this.close();
    this.successor = successor;
  }

  /** Does not wait, since a pipe may never deliver the read that is under way. */
  close(): void {
    this.chunks.return?.().catch(() => {});
    this.successor?.close();
    this.successor = undefined;
  }
}
