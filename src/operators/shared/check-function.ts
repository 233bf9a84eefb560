import { wrongArgument } from '../../support/arguments.js';
import { MillraceError } from '../../support/errors.js';

export function checkFunction<Fn>(method: string, fn: Fn): Fn {
  if (typeof fn !== 'function') throw wrongArgument(method, 'a function', fn);
  if (fn.constructor?.name.startsWith('Async')) {
    throw new MillraceError(
      'job',
      `${method}() cannot take an async function. Load what it needs at the top of the job file.`,
    );
  }
  return fn;
}
