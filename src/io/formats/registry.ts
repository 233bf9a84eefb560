import type { FormulaGuard } from '../cells/cell-text.js';
import type { ByteSink } from '../storage/staged-files.js';
import { writeCsv, writeJsonLines } from './csv/writer.js';
import type { ResultRows } from './result-rows.js';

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
    write: async (rows, sink) => (await import('./parquet/writer.js')).writeParquet(rows, sink),
  },
  avro: {
    extension: 'avro',
    binary: true,
    write: async (rows, sink) => (await import('./avro/writer.js')).writeAvro(rows, sink),
  },
  table: {
    extension: 'table',
    write: async (rows, sink) => (await import('./table/writer.js')).writeTable(rows, sink),
  },
};
