import type { TextForm } from '../text/partition.js';

export interface JsonLinesForm extends TextForm {
  /** The key of each declared column, or its path with dots. */
  readonly keys: readonly string[];
}
