export interface RowUse {
  /** The columns that it names. */
  readonly named: string[];
  /** Whether it may also touch others. */
  readonly whole: boolean;
}

/** A field of a returned object: the whole input row spread into it, or a name and perhaps the column it copies. */
export type ReturnedField = { readonly spread: true } | { readonly name: string; readonly copies?: string };

/** What a function's source shows. Wherever that leaves doubt, the answer is `whole` or undefined. */
export interface FunctionSummary {
  readonly use: RowUse;
  /** The column that the function returns unchanged, as in `(row) => row.date`. */
  copiedColumn(): string | undefined;
  /** The fields of each kind of row that it returns. With `many`, it returns or yields any number of rows. */
  returnedRows(many: boolean): ReturnedField[][] | undefined;
}
