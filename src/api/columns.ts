import type { ColumnSpec, DeclaredColumn, TimeUnit, TypeName } from '../data/column-types.js';
import { decimalType, isDecimal, MAX_PRECISION } from '../data/decimals.js';
import { among, checkOptions, hasFields, TEXT, wrongArgument } from '../support/arguments.js';
import { quoted } from '../support/wording.js';

/** The declaration of an input's column. Each method gives a new one. */
export class Column<Value> {
  // Declarations drop the type of a private member, and this one exists only for its type.
  declare protected readonly value: Value;
  /** @internal */
  readonly spec: ColumnSpec;

  /** @internal */
  constructor(spec: ColumnSpec) {
    this.spec = spec;
  }

  /** An empty cell is null, where it would otherwise make a bad row. */
  nullable(): Column<Value | null> {
    return new Column({ ...this.spec, nullable: true });
  }

  /** Other names that the column may have in a file's header. */
  alias(...names: string[]): Column<Value> {
    for (const name of names) if (typeof name !== 'string') throw wrongArgument('alias', 'names as text', name);
    return new Column({ ...this.spec, aliases: [...this.spec.aliases, ...names] });
  }

  /** Its place in a file with no header, counted from 0. By default it follows the column declared before it. */
  at(position: number): Column<Value> {
    if (!Number.isInteger(position) || position < 0) throw wrongArgument('at', 'a whole number from 0', position);
    return new Column({ ...this.spec, position });
  }

  /** A file may lack the column. It is then null in every row, and the run shows `warning` if there is one. */
  optional(options: { warning?: string } = {}): Column<Value | null> {
    return new Column({ ...this.spec, optional: checkOptions('optional', options, { warning: TEXT }) });
  }
}

export type Columns = Record<string, Column<unknown>>;

/** The row that these columns make. */
export type RowOf<C extends Columns> = { [Name in keyof C]: C[Name] extends Column<infer Value> ? Value : never };

function column<Value>(type: TypeName, unit?: TimeUnit): Column<Value> {
  return new Column({ type, nullable: false, aliases: [], unit });
}

/** Text, exactly as it is written. */
export function text(): Column<string> {
  return column('text');
}

/**
 * A parsed value: any value of JSON Lines, a list, map or struct of Parquet or Avro, or JSON text. A whole number past
 * 2^53 − 1 in it is a `bigint`. Nothing checks that it has the type `Value`.
 */
export function json<Value = unknown>(): Column<Value> {
  return column('json');
}

/** The path of the row's file, as it was given. For a member of an archive, its own path follows the archive's. */
export function fileName(): Column<string> {
  return new Column({ type: 'text', fileName: true, nullable: false, aliases: [] });
}

/** A whole number that a double holds exactly. `31.0` and `1E3` count as whole. */
export function int(): Column<number> {
  return column('int');
}

/** A decimal number, read as `Number(text)` would read it. */
export function float(): Column<number> {
  return column('float');
}

/**
 * An amount with `scale` digits after the point, such as money. It is summed exactly, and written with those digits.
 * A value with more decimals, or with more digits than a number holds, is refused.
 */
export function decimal(scale: number): Column<number> {
  // biome-ignore lint/complexity/noArguments: SQL's DECIMAL(15, 2) would otherwise get a scale of 15
  if (arguments.length > 1) throw wrongArgument('decimal', 'only a scale, as in decimal(2)', [...arguments]);
  if (typeof scale !== 'number' || !isDecimal(decimalType(scale)))
    throw wrongArgument('decimal', `a scale, which is a whole number from 0 to ${MAX_PRECISION}`, scale);
  return column(decimalType(scale));
}

/** A whole number of any size. */
export function bigint(): Column<bigint> {
  return column('bigint');
}

/** `true` or `false`; also `yes`, `no`, `t`, `f`, `y`, `n`, `1` and `0`, in any case. */
export function bool(): Column<boolean> {
  return column('bool');
}

/**
 * A date or a moment, as milliseconds since 1970-01-01 UTC. Text without an offset is taken as UTC. With `unit`,
 * the file holds Unix time in that unit.
 */
export function timestamp(options: { unit?: TimeUnit } = {}): Column<number> {
  const { unit } = checkOptions('timestamp', options, { unit: among(['seconds', 'milliseconds', 'microseconds']) });
  return column('timestamp', unit);
}

/** A day, as the milliseconds of its midnight in UTC. It is written as `2024-01-05`. A time of day is refused. */
export function date(): Column<number> {
  return column('date');
}

/** @internal */
export function checkColumns(method: string, columns: unknown): void {
  if (!hasFields(columns)) throw wrongArgument(method, 'columns such as { id: int() }', columns);
  for (const [name, declared] of Object.entries(columns)) {
    if (!(declared as Column<unknown> | undefined)?.spec)
      throw wrongArgument(
        method,
        `a type for the column ${quoted(name)}, such as text() or int(), with the parentheses`,
        declared,
      );
  }
}

/** @internal */
export function declareColumns(columns: Columns, firstPosition = 0): DeclaredColumn[] {
  let position = firstPosition - 1;
  return Object.entries(columns).map(([name, declared]) => {
    if (declared.spec.fileName) return { ...declared.spec, name, position: -1 };
    position = declared.spec.position ?? position + 1;
    return { ...declared.spec, name, position };
  });
}
