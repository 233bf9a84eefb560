import { RowFailure } from '../../data/batch/row-loop.js';
import { valuesOf } from '../../data/batch/vector.js';
import { REST } from '../../data/codec/rows.js';
import { jsonText } from '../../io/cells/cell-text.js';
import { InputFailure } from '../../io/input/tally.js';
import type { Failure } from '../../operators/contract/task.js';
import { isMillraceError } from '../../support/errors.js';
import { describeValue } from '../../support/values.js';

/** Between shuffles, a row may hold what could not be written. */
function shownValue(value: unknown): string {
  try {
    return jsonText(value);
  } catch {
    return `<${describeValue(value)}>`;
  }
}

function describeRow({ batch, row = 0 }: RowFailure): { text: string; line?: number } | undefined {
  if (!batch || batch.origin) return batch?.origin?.(row);
  const cells = [...batch.columns].flatMap(([name, vector]) => {
    const value = valuesOf(vector)[row];
    return name === REST ? Object.entries(value as object) : [[name, value] as [string, unknown]];
  });
  const shown = cells.map(([name, value]) => `${JSON.stringify(name)}:${shownValue(value)}`);
  return cells.length > 0 ? { text: `{${shown.join(',')}}` } : undefined;
}

/** Turns an exception into plain data. It must be called while the batch that it names is still valid. */
export function toFailure(thrown: unknown): Failure {
  if (thrown instanceof InputFailure) return { kind: 'row', row: thrown.row, skippable: thrown.skippable };
  const error = thrown instanceof RowFailure ? thrown.error : thrown;
  if (isMillraceError(error) && error.kind !== 'job') return { kind: error.kind, message: error.message };
  const row = thrown instanceof RowFailure ? describeRow(thrown) : undefined;
  const plain = error instanceof Error ? `${error.name}: ${error.message}` : `A function threw ${describeValue(error)}`;
  return {
    kind:
      isMillraceError(error) || !(error instanceof Error) || (thrown instanceof RowFailure && thrown.batch)
        ? 'job'
        : 'unknown',
    message: isMillraceError(error) ? error.message : plain,
    stack: (error instanceof Error && error.stack) || '',
    row,
    cause: error,
  };
}
