/** The declared type of a column. Derived columns have none. */
export type TypeName = 'text' | 'json' | 'int' | 'float' | 'bigint' | 'bool' | 'timestamp';

export type NumberType = 'int' | 'float' | 'timestamp';

export const NUMBER_TYPES: readonly TypeName[] = ['int', 'float', 'timestamp'];

/** A declared column, as plain data. */
export interface ColumnSpec {
  /** Without one, values stay as a typed file has them. Only `convert` and `inspect` declare such columns. */
  readonly type?: TypeName;
  /** Set by those commands, which read all of a file's columns under the names of `Header.distinctNames`. */
  readonly fromFile?: boolean;
  /** Set by `convert`. A stored time whose digits a number would not keep is then held as its exact text. */
  readonly exactTimes?: boolean;
  /** Whether it holds the path of the row's file. It then has no position. */
  readonly fileName?: boolean;
  readonly nullable: boolean;
  readonly aliases: readonly string[];
  readonly position?: number;
  readonly optional?: { readonly warning?: string };
  /** For a timestamp that is written as a number: what one of that number stands for. */
  readonly unit?: TimeUnit;
}

export type TimeUnit = 'seconds' | 'milliseconds' | 'microseconds';

/** A column of an input, with its name and its place in a file that has no header. */
export interface DeclaredColumn extends ColumnSpec {
  readonly name: string;
  readonly position: number;
  /** The header that the user has mapped it to. */
  readonly mapped?: string;
}
