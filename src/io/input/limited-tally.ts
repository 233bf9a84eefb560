import { type BadRow, Tally } from './tally.js';

/**
 * For a task that wants only its first rows. A reader finds the bad rows of a whole batch before it hands over the
 * good ones, so they are held back until it is known that they come before the limit.
 */
export class LimitedTally extends Tally {
  private held: BadRow[] = [];

  override reject(line: number, problem: string, raw: Uint8Array): void {
    this.held.push({ line, problem, raw: new Uint8Array(raw) });
  }

  override fail(line: number, problem: string, raw: Uint8Array): never {
    this.admitUpTo(line);
    return super.fail(line, problem, raw);
  }

  /** Counts the bad rows up to this line, and forgets the others. */
  admitUpTo(lastLine = Infinity): void {
    for (const { line, problem, raw } of this.held) if (line <= lastLine) super.reject(line, problem, raw);
    this.held = [];
  }
}
