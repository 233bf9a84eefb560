import { compareValues } from '../../support/values.js';
import { wrongValue } from './number-state.js';
import { ObjectState } from './object-state.js';
import { type FromColumn, type Having, type Reducer, type ReducerDefinition, reducer, type Scalar } from './reducer.js';

function overSet(name: string, column: string, finish: (values: Set<unknown>) => unknown): ReducerDefinition {
  return {
    name,
    columns: [column],
    stateWidth: 1,
    start: () =>
      new ObjectState<Set<unknown>, unknown>({
        init: () => new Set(),
        add(values, value) {
          // A Set would tell equal objects apart.
          if (typeof value === 'object') throw wrongValue(name, column, 'text, numbers or booleans', value);
          return values.add(value);
        },
        merge(values, later) {
          if (values.size === 0) return later;
          for (const value of later) values.add(value);
          return values;
        },
        finish,
      }),
  };
}

/** The values of a column, sorted and without repeats. */
export function distinct<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, FromColumn<Name, 'list'>> {
  return reducer(overSet('distinct', column, (values) => [...values].sort(compareValues)));
}

/** The exact number of different values in a column. */
export function countDistinct<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, number> {
  return reducer({ ...overSet('countDistinct', column, (values) => values.size), resultType: 'int' });
}
