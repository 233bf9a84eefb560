import type { TypeName } from '../../data/column-types.js';
import type { Scratch, Spans } from '../../data/kernel/heap.js';
import type { Kernel } from '../../data/kernel/instance.js';
import type { StateTable } from '../../data/kernel/state-table.js';
import { checkColumnName } from '../shared/column-name.js';

/** A column as accumulators see it: numbers on the heap with NaN for null, or any values with null. */
export type Values = Float64Array | unknown[];

/** A run of bytes on the heap for each row. It travels as text does, but is never decoded. */
export interface ByteRuns {
  readonly spans: Spans;
}

/**
 * The state of one reducer for many groups, numbered from 0. `groups[i]` is the group of row `i`.
 *
 * `merge` must be associative, with a fresh state as its identity. It need not be commutative: states always
 * merge in input order.
 */
export interface Accumulator {
  /** Makes sure that there are this many groups. New ones are fresh. */
  reserve(groupCount: number): void;
  /** Forgets all groups. */
  clear(): void;
  add(groups: Int32Array, inputs: Values[]): void;
  merge(groups: Int32Array, states: (Values | ByteRuns)[]): void;
  states(from: number, to: number): (Values | ByteRuns)[];
  results(from: number, to: number): Values;
  /** Whether a group's state has a fixed size. */
  readonly bounded?: boolean;
  /** Whether it gives and takes its states as `ByteRuns`, and not as `Values`. */
  readonly statesAreBytes?: boolean;
  /** For a reducer with `addRow`: each group's state, which the engine's row loop updates. */
  readonly live?: unknown[];
}

/** The running task's kernel and heap. They are handed in, since a job can have a copy of this code of its own. */
export interface Workspace {
  readonly kernel: Kernel;
  readonly table: StateTable;
  scratch(): Scratch;
}

/** What the engine knows of a reducer. */
export interface ReducerDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  /** The declared types that its columns may have. Any, if absent. */
  readonly accepts?: readonly TypeName[];
  /** `same` is the type of its column, and `list` is a list of that column's values. */
  readonly resultType?: TypeName | 'same' | 'list';
  /** Whether its result may depend on the order of the rows, beyond rounding. */
  readonly orderMatters?: boolean;
  /** Whatever decides its state, beyond its name and its columns. */
  readonly setting?: number;
  /** How many columns its state has. */
  readonly stateWidth: number;
  /** Present if it works on whole rows, in place of `columns`: the function to call, and the one to read the source of. */
  readonly addRow?: { readonly call: unknown; readonly source: unknown };
  start(workspace: Workspace, columnType?: TypeName): Accumulator;
}

declare const types: unique symbol;

/** Combines the rows of a group into one value. It applies to any rows that have the columns of `Row`. */
export interface Reducer<Row, Result> {
  readonly [types]: (row: Row) => Result;
}

/** Stands for a result whose type follows from the column's, which only `reduceByKey` knows. */
export type FromColumn<Name extends string, Shape extends 'value' | 'number' | 'list' | 'vector'> = {
  // Neither a symbol nor an interface, so that the declarations of a user's project can spell the type out.
  readonly 'millrace.fromColumn': [Name, Shape];
};

/** A group can lack a value if its column is nullable, or if it can be empty (`WhenEmpty` is then null). */
export type ResultOf<R, Row, WhenEmpty> =
  R extends Reducer<never, infer Result>
    ? [Result] extends [FromColumn<infer Name extends keyof Row & string, infer Shape>]
      ? {
          value: Exclude<Row[Name], undefined> | WhenEmpty;
          number: number | (Row[Name] & null) | WhenEmpty;
          vector: number[] | (Row[Name] & null) | WhenEmpty;
          list: NonNullable<Row[Name]>[];
        }[Shape]
      : Result
    : never;

/** Rows with a column of this name and type, which may hold nulls. */
export type Having<Name extends string, Value> = { readonly [Column in Name]: Value | null };

export type Scalar = string | number | bigint | boolean | Date;

/** What `sortBy` can put in order. */
export type Orderable = Scalar | readonly (Orderable | null)[];

export function reducer<Row, Result>(definition: ReducerDefinition): Reducer<Row, Result> {
  for (const column of definition.columns) checkColumnName(definition.name, column);
  return definition as unknown as Reducer<Row, Result>;
}

export function definitionOf(value: unknown): ReducerDefinition | undefined {
  return typeof (value as ReducerDefinition | undefined)?.start === 'function'
    ? (value as ReducerDefinition)
    : undefined;
}
