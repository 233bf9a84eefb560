import { type DecimalType, decimalType, isDecimal, MAX_PRECISION } from './decimals.js';

/** The declared type of a column. Derived columns have none. */
export type TypeName = 'text' | 'json' | 'int' | 'float' | 'bigint' | 'bool' | 'timestamp' | 'date' | DecimalType;

export type NumberType = 'int' | 'float' | 'timestamp' | 'date' | DecimalType;

/** Those that a job can declare. */
export const DECIMAL_TYPES = Array.from({ length: MAX_PRECISION + 1 }, (_, scale) => decimalType(scale));

export const NUMBER_TYPES: readonly TypeName[] = ['int', 'float', 'timestamp', 'date', ...DECIMAL_TYPES];

export function isTime(type: TypeName | undefined): type is 'timestamp' | 'date' {
  return type === 'timestamp' || type === 'date';
}

/** As a job declares it: `int()` or `decimal(2)`. */
export function typeText(type: TypeName): string {
  return isDecimal(type) ? type : `${type}()`;
}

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
  /** Set by `convert`. The values are then lists, and `type` is that of their innermost items. */
  readonly inLists?: boolean;
  readonly nullable: boolean;
  readonly aliases: readonly string[];
  readonly position?: number;
  readonly optional?: { readonly warning?: string };
  /** For a time that is written as a number: what one of that number stands for. */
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
