import type { Accumulator, Values } from './reducer.js';

/** A reducer as four functions. `add` and `merge` may change their first argument, and return the new state. */
export interface Fold<State, Value> {
  init(): State;
  add(state: State, value: Value): State;
  merge(state: State, later: State): State;
  finish(state: State): unknown;
}

/** An accumulator whose state is one JavaScript value a group. */
export class ObjectState<State, Value> implements Accumulator {
  readonly live: State[] = [];

  constructor(protected readonly fold: Fold<State, Value>) {}

  reserve(groupCount: number): void {
    while (this.live.length < groupCount) this.live.push(this.fold.init());
  }

  clear(): void {
    this.live.length = 0;
  }

  add(groups: Int32Array, [values]: Values[]): void {
    const { live, fold } = this;
    for (let row = 0, count = groups.length; row < count; row++) {
      const value = values[row];
      if (value !== null && !Number.isNaN(value)) live[groups[row]] = fold.add(live[groups[row]], value as Value);
    }
  }

  merge(groups: Int32Array, [states]: Values[]): void {
    const { live, fold } = this;
    for (let row = 0; row < groups.length; row++) {
      const state = Number.isNaN(states[row]) ? null : states[row];
      live[groups[row]] = fold.merge(live[groups[row]], state as State);
    }
  }

  states(from: number, to: number): Values[] {
    return [this.live.slice(from, to)];
  }

  results(from: number, to: number): Values {
    return this.live.slice(from, to).map((state) => this.fold.finish(state));
  }
}

export function append<Value>(list: Value[], more: readonly Value[]): Value[] {
  for (let index = 0; index < more.length; index++) list.push(more[index]);
  return list;
}
