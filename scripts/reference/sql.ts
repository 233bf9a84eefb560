import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import type { ReferenceJob, Run, Strings } from './job.js';

export interface Plan {
  /** Statements that run first, typically to scan the input once into a small table that the outputs share. */
  setup?: string;
  /** A query for each output name. */
  outputs: Strings;
}

export function sqlJob(defaults: Strings, plan: (run: Run) => Plan | Promise<Plan>): ReferenceJob {
  async function sql(run: Run): Promise<string> {
    const { setup = '', outputs } = await plan(run);
    return [setup, ...Object.entries(outputs).map(([name, query]) => copyTo(query, run.output, name))].join(';\n');
  }
  return { defaults, sql, run: async (run) => execute(await sql(run), run) };
}

export function copyTo(query: string, folder: string, name: string): string {
  return `COPY (${query}) TO ${literal(join(folder, `${name}.csv`))} (FORMAT csv, HEADER)`;
}

async function execute(script: string, { output, threads }: Run): Promise<void> {
  const instance = await DuckDBInstance.create(':memory:', {
    // Time zones are built in, so nothing needs the network.
    autoinstall_known_extensions: 'false',
    temp_directory: join(output, '.spill'),
    ...(threads === undefined ? {} : { threads: `${threads}` }),
  });
  const connection = await instance.connect();
  try {
    await connection.run(script);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function literals(texts: string[]): string {
  return `[${texts.map(literal).join(', ')}]`;
}

/** A scan with every column's type given, in file order, so that DuckDB sniffs nothing. */
export function readCsv(files: string[], types: Strings, options = 'header = false'): string {
  const columns = Object.entries(types).map(([name, type]) => `${literal(name)}: '${type}'`);
  return `read_csv(${literals(files)}, auto_detect = false, columns = {${columns.join(', ')}}, ${options})`;
}
