// Results go to standard output, and everything else to standard error.
import { fstatSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import { isSameFile } from '../io/storage/local/staged-file.js';
import type { ByteSink } from '../io/storage/storage.js';
import { asBuffer } from '../support/bytes.js';
import { errorCode, fileError, MillraceError } from '../support/errors.js';
import { writeFully } from '../support/files.js';
import { printable } from '../support/wording.js';

/** The reader of our output has gone, as `head` does. That is no failure. */
export class ClosedPipe extends Error {}

export const outputIsTerminal = isatty(1);
export const messagesAreTerminal = isatty(2);

function printableLines(text: string): string {
  return text.replace(/[^\n]+/g, printable);
}

// Taken now, since what a job prints through `process.stdout` is later sent to standard error.
const writeOutput = process.stdout.write.bind(process.stdout);
process.stdout.on('error', () => {});

export const standardOutput: ByteSink = {
  write(bytes) {
    const safe = outputIsTerminal ? Buffer.from(printableLines(asBuffer(bytes).toString())) : bytes;
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void =>
        reject(errorCode(error) === 'EPIPE' ? new ClosedPipe() : fileError('write', 'standard output', error));
      try {
        // Node's stream for a file does not notice a write that stops short, as one on a full disk does.
        if (fstatSync(1).isFile()) resolve(writeFully(1, safe));
        else writeOutput(safe, (error) => (error ? fail(error) : resolve()));
      } catch (error) {
        fail(error);
      }
    });
  },
};

export function print(text: string): Promise<void> {
  return standardOutput.write(Buffer.from(text));
}

export function checkOutputIsNoInput(paths: readonly string[]): void {
  const output = fstatSync(1);
  const input = output.isFile() && paths.find((path) => isSameFile(output, statSync(path, { throwIfNoEntry: false })));
  if (input) throw new MillraceError('usage', `Standard output goes to the input ${input}. Send it elsewhere.`);
}

let statusShown = false;

function writeMessage(text: string): void {
  try {
    writeFully(2, Buffer.from(text));
  } catch {
    // There is nowhere left to report this.
  }
}

/** A line that the next one replaces. Empty text clears it. */
export function showStatus(text: string): void {
  if (text !== '' || statusShown)
    writeMessage(`\r${printable(text).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  statusShown = text !== '';
}

export function say(message: string): void {
  showStatus('');
  writeMessage(`${printableLines(message)}\n`);
}
