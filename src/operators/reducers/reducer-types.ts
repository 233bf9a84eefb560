// The types by which a reducer's result follows from the rows that it is used on.

declare const types: unique symbol;

/** Combines the rows of a group into one value. It applies to any rows that have the columns of `Row`. */
export interface Reducer<Row, Result> {
  readonly [types]: (row: Row) => Result;
  /** The same reducer, over only those of a group's rows for which `fn` is true. */
  where<Own, OwnResult, Seen = Unchecked>(
    this: { readonly [types]: (row: Own) => OwnResult },
    fn: (row: Seen) => boolean,
  ): Reducer<NoInfer<Own> & Seen, Filtered<OwnResult>>;
}

/** The row of a function whose place does not tell the compiler which step it is for. */
// biome-ignore lint/suspicious/noExplicitAny: with unknown, such a function could use no column
export type Unchecked = Record<string, any>;

type ResultShape = 'value' | 'number' | 'list' | 'vector';

/** Stands for a result whose type follows from the column's, which only `reduceByKey` knows. */
export type FromColumn<Name extends string, Shape extends ResultShape> = {
  // Neither a symbol nor an interface, so that the declarations of a user's project can spell the type out.
  readonly 'millrace.fromColumn': [Name, Shape];
};

/** The same for a function's values. Only the step knows whether a group can be empty. */
export type FromValue<Value, Shape extends ResultShape> = { readonly 'millrace.fromValue': [Value, Shape] };

/** Marks either of those, where a group may have no row that counts. */
type Sparse = { readonly 'millrace.sparse': true };
export type Filtered<Result> = 0 extends 1 & Result
  ? Result
  : [Result] extends [FromColumn<string, ResultShape> | FromValue<unknown, ResultShape>]
    ? Result & Sparse
    : Result;

/** Marks a result that only rows with a value in `By` give. That is a column's name, or a function's result in a list. */
export type RankedBy<Result, By> = Result & { readonly 'millrace.rankedBy': By };

type NullOfRank<Result, Row> = [Result] extends [RankedBy<unknown, infer By>]
  ? Extract<By extends keyof Row ? Row[By] : By extends [infer Value] ? Value : never, null | undefined> extends never
    ? never
    : null
  : never;

type Shaped<Value, Shape extends ResultShape, WhenEmpty> = {
  value: Exclude<Value, undefined> | WhenEmpty;
  number: number | (Value & null) | WhenEmpty;
  vector: number[] | (Value & null) | WhenEmpty;
  list: NonNullable<Value>[];
}[Shape];

type Resolved<Result, Row, WhenEmpty> = [Result] extends [
  FromColumn<infer Name extends keyof Row & string, infer Shape>,
]
  ? Shaped<Row[Name], Shape, WhenEmpty>
  : [Result] extends [FromValue<infer Value, infer Shape>]
    ? Shaped<Value extends undefined ? null : Value, Shape, WhenEmpty>
    : Result;

/** A group can lack a value if its column is nullable, or if it can be empty (`WhenEmpty` is then null). */
export type ResultOf<R, Row, WhenEmpty> =
  R extends Reducer<never, infer Result>
    ? Resolved<Result, Row, [Result] extends [Sparse] ? null : WhenEmpty | NullOfRank<Result, Row>>
    : never;

/** Rows with a column of this name and type, which may hold nulls. */
export type Having<Name extends string, Value> = { readonly [Column in Name]: Value | null };

/** What a function in place of a column may give. */
export type Given<Value> = Value | null | undefined;

export type Scalar = string | number | bigint | boolean | Date;

/** What `sortBy` can put in order. */
export type Orderable = Scalar | readonly (Orderable | null)[];
