import { Readable } from 'node:stream';
import { abortable } from '../../support/abortable.js';
import { runEnded } from '../../support/errors.js';
import type { GivenRows } from './given-input.js';

/** How long an iterable may take to close. One that is waiting for its next row may never do so. */
const CLOSING_MILLISECONDS = 500;

/** How many lines to wait for: until they are this long or this many, or the first has waited this long. */
export interface Portion {
  readonly length: number;
  readonly rows: number;
  readonly milliseconds?: number;
}

/** Pulls an iterable's rows as lines of text, never more than one portion ahead of what has been taken. */
export class RowPuller {
  /** The lines that have not been taken. */
  lines: string[] = [];
  ended = false;
  /** What ended the rows early. */
  failure: { readonly error: unknown } | undefined;
  private length = 0;
  private count = 0;
  private pulling = false;
  private iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined;
  private onChange: (() => void) | undefined;

  constructor(
    private readonly rows: GivenRows,
    private readonly lineOf: (row: unknown, number: number) => string,
  ) {}

  async wait(portion: Portion): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.onChange = () => {
        if (this.ended || !this.pulling) resolve();
        else if (portion.milliseconds && this.lines.length > 0) timer ??= setTimeout(resolve, portion.milliseconds);
      };
      if (!this.pulling) this.pull(portion);
      this.onChange();
    });
    clearTimeout(timer);
    this.onChange = undefined;
  }

  take(): string[] {
    const { lines } = this;
    [this.lines, this.length] = [[], 0];
    return lines;
  }

  /** As leaving a `for await` does. What the iterable throws then must not hide why the run has ended. */
  async close(): Promise<void> {
    const { iterator, rows } = this;
    this.iterator = undefined;
    if (!this.ended) this.end({ error: runEnded() });
    if (!iterator) return;
    // A stream's iterator would first wait for the read that is under way.
    if (rows instanceof Readable) rows.destroy();
    const closing = (async () => iterator.return?.())();
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), CLOSING_MILLISECONDS);
    await abortable(closing, patience.signal).catch(() => {});
    clearTimeout(timer);
  }

  private async pull({ length, rows: count }: Portion): Promise<void> {
    const { rows } = this;
    const isAsync = Symbol.asyncIterator in rows;
    this.pulling = true;
    try {
      while (!this.ended && this.length < length && this.lines.length < count) {
        this.iterator ??= isAsync ? rows[Symbol.asyncIterator]() : rows[Symbol.iterator]();
        const next = (isAsync ? await this.iterator.next() : this.iterator.next()) as IteratorResult<unknown>;
        if (next.done) {
          this.iterator = undefined;
          this.ended = true;
        } else {
          const line = this.lineOf(next.value, ++this.count);
          this.length += line.length + 1;
          if (this.lines.push(line) === 1) this.onChange?.();
        }
      }
    } catch (error) {
      this.end({ error });
    }
    this.pulling = false;
    this.onChange?.();
  }

  private end(failure: { error: unknown }): void {
    this.failure ??= failure;
    this.ended = true;
    this.onChange?.();
  }
}
