export interface GenerateOptions {
  rows: number;
  seed: number;
}

/** A made-up file. The same options always give the same bytes, in fresh chunks of whole lines. */
export interface Dataset {
  description: string;
  defaultRows: number;
  generate(options: GenerateOptions): Iterable<Uint8Array>;
}
