import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { pack } from 'tar-stream';
import { convertFiles } from '../../../src/cli/commands/convert/convert.js';
import { defineJob, runJob } from '../../../src/index.js';
import { file, folder } from '../../support/scratch.js';

/** Runs a job that gives back its input's rows, in this thread. `input` adds to the input's declaration. */
export async function scan(paths, columns, { input = {}, stages = (rows) => rows, ...options } = {}) {
  const job = defineJob({ name: 'scan', inputs: { rows: { columns, ...input } }, stages: ({ rows }) => stages(rows) });
  const result = await runJob(job, { inputs: { rows: paths }, workers: 0, ...options });
  return { ...result, rows: result.outputs.result };
}

export async function rowsAt(paths, columns, options = {}) {
  return (await scan(paths, columns, options)).rows;
}

export function rowsIn(content, columns, options = {}) {
  return rowsAt(file(content), columns, options);
}

/** Returns the new file's path. */
export async function converted(path, extension, options = {}) {
  const target = join(folder(), `result.${extension}`);
  await convertFiles({ paths: [path].flat(), file: target, workers: 0, ...options });
  return target;
}

/** Writes these rows as a job's result, and returns the file's path. */
export async function written(rows, format, options = {}) {
  const stages = (input) => input.flatMap(() => rows);
  const { files } = await scan(file('a\n1\n'), {}, { stages, format, output: folder(), ...options });
  return files.result;
}

let connection: DuckDBConnection;

export async function duckdb(sql) {
  connection ??= await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  await connection.run('SET autoinstall_known_extensions = false');
  return (await connection.runAndReadAll(sql)).getRowObjectsJS();
}

export async function duckdbParquet(select, options = '') {
  const path = join(folder(), 'input.parquet');
  await duckdb(`COPY (${select}) TO '${path}' (FORMAT parquet${options && `, ${options}`})`);
  return path;
}

/** A member is its content, or else a header such as that of a link. */
export async function tar(members) {
  const archive = pack();
  for (const [name, member] of Object.entries(members)) {
    if (member.type) archive.entry({ name, ...member });
    else archive.entry({ name }, member);
  }
  archive.finalize();
  const chunks = [];
  for await (const chunk of archive) chunks.push(chunk);
  return Buffer.concat(chunks);
}

function littleEndian(...fields: [bytes: number, value: number][]) {
  return Buffer.concat(fields.map(([bytes, value]) => Buffer.from(new Uint32Array([value]).buffer, 0, bytes)));
}

export function zip(members, { method = 8, flags = 0 } = {}) {
  const [files, directory] = [[], []];
  for (const [path, content] of Object.entries(members)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const packed = method === 8 ? deflateRawSync(plain) : plain;
    const common = Buffer.concat([
      littleEndian([2, 20], [2, flags], [2, method], [4, 0], [4, crc32(plain)]),
      littleEndian([4, packed.length], [4, plain.length], [2, name.length], [2, 0]),
    ]);
    const offset = littleEndian([4, Buffer.concat(files).length]);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), common, Buffer.alloc(10), offset, name);
    files.push(Buffer.from('PK\x03\x04'), common, name, packed);
  }
  const [body, index, count] = [Buffer.concat(files), Buffer.concat(directory), Object.keys(members).length];
  const end = littleEndian([4, 0], [2, count], [2, count], [4, index.length], [4, body.length], [2, 0]);
  return Buffer.concat([body, index, Buffer.from('PK\x05\x06'), end]);
}
