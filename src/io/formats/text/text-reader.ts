// The driver's side of reading text that can only be read in order.
import { setImmediate } from 'node:timers/promises';
import { copyInto } from '../../../support/bytes.js';
import { MiB } from '../../../support/units.js';
import type { GzipReader } from '../../archives/gunzip-into.js';

export interface TextReader {
  /** Gives fewer than `length` bytes only at the end. */
  read(target: Buffer, offset: number, length: number): Promise<number>;
  /** How many bytes of the underlying file have been read since the last call. */
  takeProgress(): number;
}

/** Inflating this much keeps the driver from its messages for about two milliseconds. */
const INFLATED_AT_ONCE = MiB;

export function copyingReader(source: AsyncIterable<Buffer>, takeProgress: () => number): TextReader {
  const chunks = source[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  return {
    async read(target, offset, length) {
      let done = 0;
      while (done < length) {
        if (rest.length === 0) {
          const next = await chunks.next();
          if (next.done) break;
          rest = next.value;
        }
        const taken = rest.subarray(0, length - done);
        copyInto(target, offset + done, taken);
        rest = rest.subarray(taken.length);
        done += taken.length;
      }
      return done;
    },
    takeProgress,
  };
}

/** Inflates on the driver's own thread, straight into the buffers that workers read. */
export function inflatingReader(gzip: GzipReader): TextReader {
  let reported = 0;
  return {
    async read(target, offset, length) {
      let done = 0;
      while (done < length) {
        const read = gzip.read(target, offset + done, Math.min(length - done, INFLATED_AT_ONCE));
        if (read === 0) break;
        done += read;
        await setImmediate();
      }
      return done;
    },
    takeProgress() {
      const taken = gzip.position - reported;
      reported = gzip.position;
      return taken;
    },
  };
}
