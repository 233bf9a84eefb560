import type { TextForm } from '../text/partition.js';

/** As a delimiter, this stands for any run of spaces and tabs. */
export const SPACES = ' ';

export interface Dialect {
  readonly delimiter: string;
  readonly quote: string | false;
}

/** Everything about a delimited file that is detected once, before it is cut into partitions. */
export interface CsvForm extends Dialect, TextForm {
  readonly header?: readonly string[];
  /** The first bytes of the header's line, by which the kernel spots repeats of it. */
  readonly headerStart: Uint8Array;
  /** The number of fields in a row. */
  readonly width: number;
  /** Whether the last of those only comes from a separator at the end of each row, and so must be empty. */
  readonly trailingSeparator: boolean;
  /** The field of each declared column, or -1 where the file lacks it. */
  readonly places: readonly number[];
}

/** Whether the kernel can split these fields where they lie. */
export function isKernelDialect({ delimiter }: Dialect): boolean {
  return Buffer.byteLength(delimiter) === 1 && delimiter !== SPACES && !/[\w.+-]/.test(delimiter);
}

/** Whether it can once it has squeezed out their padding. csv-parse splits any others. */
export function isAlignedDialect({ delimiter, quote }: Dialect): boolean {
  return delimiter === SPACES && (quote === false || /^[!-~]$/.test(quote));
}
