import type { Vector } from '../batch/vector.js';
import { VectorBuilder } from '../batch/vector-builder.js';
import { Dictionary } from '../kernel/dictionary.js';
import type { Spans } from '../kernel/heap.js';
import type { Accumulator, ReducerDefinition, TypeName, Values } from '../reducers/reducer.js';

export function reducerValues(vector: Vector): Values {
  return vector instanceof Float64Array || Array.isArray(vector) ? vector : vector.strings();
}

/** The groups of an aggregate: a dictionary that gives each key a code, and each reducer's state by code. */
export class Groups {
  readonly dictionary = new Dictionary();
  accumulators: Accumulator[] = [];
  private readonly builders: VectorBuilder[] = [];

  constructor(
    private readonly reducers: readonly ReducerDefinition[],
    private readonly types: readonly (TypeName | undefined)[],
  ) {
    this.clear();
  }

  codesOf(keys: Spans): Int32Array {
    const codes = this.dictionary.intern(keys);
    for (const accumulator of this.accumulators) accumulator.reserve(this.dictionary.size);
    return codes;
  }

  states(from: number, to: number): Vector[] {
    return this.accumulators.flatMap((accumulator) => accumulator.states(from, to));
  }

  results(from: number, to: number): Vector[] {
    return this.accumulators.map((accumulator, index) => {
      const results = accumulator.results(from, to);
      this.builders[index] ??= new VectorBuilder();
      return results instanceof Float64Array ? results : this.builders[index].from(results);
    });
  }

  clear(): void {
    this.dictionary.clear();
    this.accumulators = this.reducers.map((reducer, index) => reducer.start(this.types[index]));
  }
}
