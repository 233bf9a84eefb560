import { NUMBER_TYPES } from '../../data/column-types.js';
import { NUMBER, wrongArgument } from '../../support/arguments.js';
import { NumberLog } from './number-log.js';
import { reducer, type Source, type Values, type Workspace } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Reducer, Unchecked } from './reducer-types.js';

class Quantile extends NumberLog {
  constructor(
    workspace: Workspace,
    source: Source,
    private readonly fraction: number,
  ) {
    super(workspace, 'quantile', source);
  }

  results(from: number, to: number): Values {
    const [{ spans }] = this.states(from, to);
    const results = this.column.f64(to - from);
    this.workspace.kernel.quantiles(spans.byteOffset, to - from, this.fraction, results.byteOffset);
    return results;
  }
}

/**
 * The exact quantile of a column, interpolated linearly between neighbours: 0.5 is the median. Null if it has
 * no values. It keeps every value of a group in memory.
 */
export function quantile<Row = Unchecked, Value extends Given<number | Date> = number | Date>(
  fn: (row: Row) => Value,
  fraction: number,
): Reducer<Row, FromValue<Value, 'number'>>;
/**
 * The exact quantile of a column, interpolated linearly between neighbours: 0.5 is the median. Null if it has
 * no values. It keeps every value of a group in memory.
 */
export function quantile<Name extends string>(
  column: Name,
  fraction: number,
): Reducer<Having<Name, number | Date>, FromColumn<Name, 'number'>>;
export function quantile(column: Source, fraction: number): Reducer<never, unknown> {
  checkFraction('quantile', fraction);
  return reducer({
    name: 'quantile',
    sources: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    fraction,
    stateWidth: 1,
    start: (workspace) => new Quantile(workspace, column, fraction),
  });
}

export function checkFraction(method: string, fraction: number): void {
  if (!NUMBER.test(fraction) || fraction < 0 || fraction > 1)
    throw wrongArgument(method, 'a fraction from 0 to 1', fraction);
}
