// Words the failure of a task for the user.
import type { BadRow } from '../../io/input/tally.js';
import type { LineLocator } from '../../io/sources/row-source.js';
import type { Failure } from '../../operators/contract/task.js';
import { asBuffer } from '../../support/bytes.js';
import { MillraceError } from '../../support/errors.js';
import { excerpt } from '../../support/wording.js';
import { placeInJob } from '../loader/user-frames.js';

export function badRowText({ line, problem }: BadRow, locate: LineLocator): string {
  return `${locate(line)}: ${problem}.`;
}

export function failureError(
  failure: Failure,
  stage: string,
  moduleUrl: string | undefined,
  locate?: LineLocator,
): Error {
  if (failure.kind === 'row') {
    const { row, skippable } = failure;
    const lines = [badRowText(row, locate as LineLocator), `  ${excerpt(asBuffer(row.raw).toString())}`];
    if (skippable)
      lines.push('Mend the row, or pass --on-bad-row skip to leave such rows out (and --rejects FILE to keep them).');
    return new MillraceError('data', lines.join('\n'));
  }
  if (!('stack' in failure))
    return new MillraceError(failure.kind, locate ? failure.message : `In ${stage}: ${failure.message}`);

  const { message, stack, row, cause } = failure;
  const placed = placeInJob(message, stack, moduleUrl);
  if (!placed && failure.kind === 'unknown') return Object.assign(new Error(message, { cause }), { stack });
  const lines = [placed ?? `In ${stage}: ${message}`];
  if (row)
    lines.push(
      `The row was ${row.line !== undefined && locate ? `from ${locate(row.line)}` : `in ${stage}`}:`,
      `  ${excerpt(row.text, 400)}`,
    );
  return new MillraceError('job', lines.join('\n'), { cause });
}
