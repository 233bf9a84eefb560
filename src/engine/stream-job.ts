import type { Job } from '../api/define-job.js';
import { checkOptions, FUNCTION } from '../support/arguments.js';
import { MillraceError } from '../support/errors.js';
import { checkRunOptions, unknownOptions } from './check-options.js';
import type { RunOptions } from './options.js';
import { checkReference } from './run-job.js';

const FILE_OPTIONS = ['output', 'outputFile', 'partitionBy', 'format', 'compression', 'spreadsheet'] as const;

export interface StreamOptions<Name extends string = string>
  extends Omit<RunOptions, (typeof FILE_OPTIONS)[number] | 'only'> {
  /** The output to give, if the job has several. */
  only?: Name | readonly Name[];
  /** Is told of what was guessed, skipped or missing. */
  onWarning?(message: string): void;
}

const LEFT = Symbol('the reader has left');

type ItemOf<Rows> = Rows extends readonly (infer Row)[] ? Row : never;

async function* rowsOf(job: Job | string, options: StreamOptions, stop: AbortController): AsyncGenerator<object> {
  checkReference('streamJob', job);
  const { onWarning } = checkOptions('streamJob', options, { onWarning: FUNCTION }, { blame: 'usage' });
  const { only, onWarning: _, ...others } = options;
  const given = { ...others, only: typeof only === 'string' ? [only] : only };
  const { signal, ...checked } = checkRunOptions('streamJob', given);
  const misplaced = FILE_OPTIONS.find((name) => name in checked);
  if (misplaced) throw new MillraceError('usage', `streamJob() gives rows, so it has no "${misplaced}". Use runJob().`);
  const { executeLive } = await import('./driver/execute.js');
  signal?.throwIfAborted();
  signal?.addEventListener('abort', () => stop.abort(signal.reason), { signal: stop.signal });
  const extras = { warnings: unknownOptions('streamJob', given), onWarning };
  try {
    for await (const rows of executeLive(job, { ...checked, signal: stop.signal }, extras)) {
      for (const row of rows) {
        stop.signal.throwIfAborted();
        yield row;
      }
    }
  } catch (error) {
    if (error !== LEFT) throw error;
  } finally {
    stop.abort(LEFT);
  }
}

/**
 * Runs a job as `runJob` does, and gives the rows of one output as they are made. The run starts when the first row is
 * asked for, and goes no faster than rows are taken. Leaving the loop ends it.
 */
export function streamJob<
  Results = Record<string, Record<string, unknown>[]>,
  Name extends keyof Results & string = keyof Results & string,
>(job: Job<Results> | string, options: StreamOptions<Name>): AsyncIterableIterator<ItemOf<Results[Name]>> {
  const stop = new AbortController();
  const rows = rowsOf(job as Job | string, options ?? {}, stop) as AsyncGenerator<ItemOf<Results[Name]>>;
  return {
    next: () => rows.next(),
    return(value) {
      // A generator alone would first wait for the row that was last asked for.
      stop.abort(LEFT);
      return rows.return(value);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
