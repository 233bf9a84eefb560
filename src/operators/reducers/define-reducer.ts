import { checkOptions, SYNC_FUNCTION, wrongArgument } from '../../support/arguments.js';
import { MillraceError } from '../../support/errors.js';
import { ObjectState } from './object-state.js';
import { type ReducerSpec, reducer, type Values } from './reducer.js';
import type { Reducer } from './reducer-types.js';

/** A reducer as four functions. The state must be plain data, since it travels between threads. */
export interface ReducerFunctions<Row, State, Result> {
  /** The state of a group with no rows. */
  init(): State;
  /** Takes in a row. It may change `state`, and returns the new one. */
  add(state: State, row: Row): State;
  /** Takes in the state of later rows. It may change `state`, and returns the new one. It must be associative. */
  merge(state: State, later: State): State;
  /** Turns the state into the result. Without it, the state is the result. */
  finish?(state: State): Result;
}

/** It keeps the user's functions for `checkReducer`. */
export interface CustomDefinition extends ReducerSpec {
  readonly functions: Required<ReducerFunctions<unknown, unknown, unknown>>;
}

/** In a column NaN is null, so a second one tells a state of NaN from a state of null. */
class CustomState<State> extends ObjectState<State, never> {
  override states(from: number, to: number): Values[] {
    this.checkReturned(from, to);
    const [states] = super.states(from, to);
    return [states, Array.from(states, (state) => (Number.isNaN(state) ? 1 : null))];
  }

  override merge(groups: Int32Array, [states, wasNaN]: Values[]): void {
    const { live, fold } = this;
    for (let row = 0; row < groups.length; row++) {
      const state = wasNaN[row] ? Number.NaN : Number.isNaN(states[row]) ? null : states[row];
      live[groups[row]] = fold.merge(live[groups[row]], state as State);
    }
  }

  override results(from: number, to: number): Values {
    this.checkReturned(from, to);
    return super.results(from, to);
  }

  private checkReturned(from: number, to: number): void {
    if (!this.live.slice(from, to).includes(undefined as never)) return;
    throw new MillraceError(
      'job',
      "A reducer's init, add and merge must each return the state, but one returned nothing.",
    );
  }
}

/** Makes a reducer from your own functions. Unlike the built-in ones it sees whole rows, nulls included. */
export function defineReducer<Row, State, Result = State>(
  functions: ReducerFunctions<Row, State, Result>,
): Reducer<Row, Result> {
  checkOptions('defineReducer', functions, {
    init: SYNC_FUNCTION,
    add: SYNC_FUNCTION,
    merge: SYNC_FUNCTION,
    finish: SYNC_FUNCTION,
  });
  if (functions.finish === null) throw wrongArgument('defineReducer', 'a function as "finish"', null);
  for (const name of ['init', 'add', 'merge'] as const) {
    if (typeof functions?.[name] !== 'function')
      throw new MillraceError('job', `defineReducer() needs a function "${name}".`);
  }
  const [init, add, merge] = [
    functions.init.bind(functions),
    functions.add.bind(functions),
    functions.merge.bind(functions),
  ];
  const finish = functions.finish?.bind(functions) ?? ((state: State) => state);
  const definition: CustomDefinition = {
    functions: { init, add, merge, finish },
    name: 'custom',
    sources: [],
    addRow: { call: add, source: functions.add },
    orderMatters: true,
    stateWidth: 2,
    start: () => new CustomState({ init, add, merge, finish }),
  };
  return reducer(definition);
}
