import { writeFully } from './files.js';

/**
 * Sends what a job prints to standard error, so that standard output holds results alone. It is written at once:
 * a worker's own streams wait for its event loop, and lose their text if it is ended.
 */
export function logToStandardError(): void {
  const write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    try {
      writeFully(2, typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
    } catch {
      // Nobody is reading the log.
    }
    (rest.findLast((argument) => typeof argument === 'function') as (() => void) | undefined)?.();
    return true;
  };
  process.stdout.write = write;
  process.stderr.write = write;
}
