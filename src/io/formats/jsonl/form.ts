import type { TextForm } from '../text/partition.js';

export interface JsonLinesForm extends TextForm {
  /** The key of each declared column. */
  readonly keys: readonly string[];
}
