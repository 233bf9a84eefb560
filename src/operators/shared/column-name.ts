import { wrongArgument } from '../../support/arguments.js';
import { MillraceError } from '../../support/errors.js';

export function checkColumnName(method: string, name: unknown, needed = "a column's name"): void {
  if (typeof name === 'string') return;
  const error = wrongArgument(method, needed, name);
  if (typeof name !== 'function') throw error;
  throw new MillraceError(
    'job',
    `${error.message} Derive the column first, as in derive({ total: (row) => ... }), and then name it: 'total'.`,
  );
}
