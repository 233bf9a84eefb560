// Runs a file of SQL in DuckDB: node duckdb-sql.mjs FILE
import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';

const instance = await DuckDBInstance.create(':memory:');
await (await instance.connect()).run(readFileSync(process.argv[2], 'utf8'));
