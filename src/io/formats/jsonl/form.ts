import type { TextForm } from '../text/partition.js';

export interface JsonLinesForm extends TextForm {
  readonly isParsed: true;
  /** The key of each declared column, or its path with dots. */
  readonly keys: readonly string[];
  /** The columns that the user has mapped to a path. A key with such a column's own name does not stand in for it. */
  readonly mappedToPaths?: readonly string[];
}
