import { MessageChannel, type MessagePort } from 'node:worker_threads';

export function asBuffer(bytes: ArrayBufferView): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** `fill` is a plain memcpy, where `set` moves one byte at a time to or from unaligned shared memory. */
export function copyInto(target: Buffer, offset: number, source: Uint8Array): void {
  if (source.length > 0) target.fill(source, offset, offset + source.length);
}

/** A copy that owns its whole `ArrayBuffer`, and so can be transferred. */
export function ownedCopy(source: Uint8Array): Buffer {
  const copy = Buffer.allocUnsafeSlow(source.length);
  copyInto(copy, 0, source);
  return copy;
}

export function sharedBuffer(length: number): Buffer {
  return Buffer.from(new SharedArrayBuffer(length));
}

/**
 * Smaller buffers are copied and left to the garbage collector. Once a thread has transferred any buffer, V8 checks
 * for that at every access to a typed array, which nearly doubles the time of a tight loop.
 */
export const MIN_DETACHED_BYTES = 512 * 1024;

let closedPort: MessagePort | undefined;

/** Frees a buffer now, where the garbage collector might take long. Nothing may use it afterwards. */
export function discard({ buffer, length }: Uint8Array): void {
  if (length < MIN_DETACHED_BYTES || !(buffer instanceof ArrayBuffer) || length !== buffer.byteLength) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // A message to a closed port is dropped, and takes what was transferred with it.
  closedPort.postMessage(null, [buffer]);
}

/** A whole number that is not negative, seven bits to a byte and lowest first. */
export function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}
