import type { FormulaGuard } from './cell-text.js';
import type { ResultRows } from './result-rows.js';
import type { ByteSink } from './staged-files.js';
import { writeCsv, writeJsonLines } from './text-writers.js';

export type Format = 'csv' | 'jsonl' | 'parquet' | 'avro' | 'table';

interface WriteOptions {
  readonly guard: FormulaGuard;
  /** The output's name, if it shares its stream with others. */
  readonly label?: string;
}

interface FormatSpec {
  readonly extension: string;
  readonly binary?: boolean;
  write(rows: ResultRows, sink: ByteSink, options: WriteOptions): Promise<void>;
}

/** Libraries are loaded only for the format in use. */
export const FORMATS: Record<Format, FormatSpec> = {
  csv: { extension: 'csv', write: (rows, sink, { guard }) => writeCsv(rows, guard, sink) },
  jsonl: { extension: 'jsonl', write: (rows, sink, { label }) => writeJsonLines(rows, label, sink) },
  parquet: {
    extension: 'parquet',
    binary: true,
    write: async (rows, sink) => (await import('./parquet.js')).writeParquet(rows, sink),
  },
  avro: {
    extension: 'avro',
    binary: true,
    write: async (rows, sink) => (await import('./avro.js')).writeAvro(rows, sink),
  },
  table: { extension: 'table', write: async (rows, sink) => (await import('./table.js')).writeTable(rows, sink) },
};
