import { closeSync, openSync, readSync } from 'node:fs';
import { copyInto } from '../../support/bytes.js';
import { fileError } from '../../support/errors.js';
import type { Slice } from './block.js';

function readFully(descriptor: number, target: Buffer, offset: number, length: number, position: number): void {
  for (let done = 0; done < length; ) {
    const read = readSync(descriptor, target, offset + done, length - done, position + done);
    if (read === 0) throw new Error('it is shorter than what was written');
    done += read;
  }
}

/** Copies slices from memory or from spill files into `target`, one after the other. */
export function readSlices(slices: readonly Slice[], target: Buffer, offset = 0): void {
  let at = offset;
  for (const { location, start, end } of slices) {
    if ('data' in location) {
      copyInto(target, at, location.data.subarray(start, end));
    } else if ('file' in location) {
      let descriptor: number | undefined;
      try {
        descriptor = openSync(location.file, 'r');
        readFully(descriptor, target, at, end - start, location.offset + start);
      } catch (error) {
        throw fileError('read the temporary file', location.file, error);
      } finally {
        if (descriptor !== undefined) closeSync(descriptor);
      }
    } else {
      throw new Error('A remote block must be fetched by its runner');
    }
    at += end - start;
  }
}
