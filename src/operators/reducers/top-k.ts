import { checkOrderable, compareValues } from '../../data/codec/sort-key.js';
import { NUMBER_TYPES } from '../../data/column-types.js';
import { wrongArgument } from '../../support/arguments.js';
import { NumberState } from './number-state.js';
import { ObjectState } from './object-state.js';
import { reducer, type Source, type Values } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Orderable, Reducer, Unchecked } from './reducer-types.js';

/** Up to this k, the state of a column that is declared as numbers is k numbers, falling, with NaN for none. */
const MAX_PACKED = 8;

class TopNumbers extends NumberState {
  override merge(groups: Int32Array, states: Values[]): void {
    for (const values of states) this.add(groups, [values]);
  }

  override results(from: number, to: number): Values {
    const ranks = this.states(from, to) as Float64Array[];
    const lists: number[][] = [];
    for (let group = 0; group < to - from; group++) {
      const top: number[] = [];
      for (const rank of ranks) if (!Number.isNaN(rank[group])) top.push(rank[group]);
      lists.push(top);
    }
    return lists;
  }
}

/** Its state is one list. It has as many columns as that of `TopNumbers` all the same, since plans count them. */
class TopValues extends ObjectState<unknown[], unknown> {
  constructor(
    k: number,
    private readonly width: number,
  ) {
    function insert(top: unknown[], value: unknown): unknown[] {
      if (top.length === k && compareValues(value, top[k - 1]) <= 0) return top;
      let place = Math.min(top.length, k - 1);
      for (; place > 0 && compareValues(value, top[place - 1]) > 0; place--) top[place] = top[place - 1];
      top[place] = value;
      return top;
    }
    function add(top: unknown[], value: unknown): unknown[] {
      if (typeof value !== 'number') checkOrderable(value);
      return insert(top, value);
    }
    super({ init: () => [], add, merge: (top, later) => later.reduce(insert, top), finish: (top) => top });
  }

  override states(from: number, to: number): Values[] {
    return [...super.states(from, to), ...new Array(this.width - 1).fill(new Array(to - from).fill(null))];
  }
}

/** The `k` largest values of a column, largest first. Equal values each count. */
export function topK<Row = Unchecked, Value extends Given<Orderable> = Orderable>(
  fn: (row: Row) => Value,
  k: number,
): Reducer<Row, FromValue<Value, 'list'>>;
/** The `k` largest values of a column, largest first. Equal values each count. */
export function topK<Name extends string>(
  column: Name,
  k: number,
): Reducer<Having<Name, Orderable>, FromColumn<Name, 'list'>>;
export function topK(column: Source, k: number): Reducer<never, unknown> {
  if (!Number.isInteger(k) || k < 1) throw wrongArgument('topK', 'a whole k of 1 or more', k);
  const width = k <= MAX_PACKED ? k : 1;
  const fold = {
    name: 'topK',
    sources: [column],
    width,
    initial: Number.NaN,
    add: 'keepTop',
    merge: 'keepTop',
  } as const;
  return reducer({
    name: 'topK',
    sources: [column],
    resultType: 'list',
    setting: k,
    stateWidth: width,
    start: (workspace, type) =>
      k <= MAX_PACKED && type && NUMBER_TYPES.includes(type)
        ? new TopNumbers(workspace, fold)
        : new TopValues(k, width),
  });
}
