// The Spark and the HDFS that scripts/cluster/main.ts has started.

import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect } from 'vitest';
import { millrace } from '../support/cli.js';
import { folder } from '../support/scratch.js';

if (!process.env.MILLRACE_CLUSTER) throw new Error('Run these tests with: npm run test:cluster');
export const cluster = JSON.parse(process.env.MILLRACE_CLUSTER);
export const ON_SPARK = ['--runner', 'spark', '--master', cluster.master];

const user = userInfo().username;
const encoded = (path) => path.split('/').map(encodeURIComponent).join('/');

export function hdfsUrl(path, as = user) {
  return `webhdfs://${as}@${cluster.hdfs}${path}`;
}

/** `fetch` will not do: it refuses the "100 Continue" that a data node sends unasked. */
async function ask(url, method, body?) {
  const [response] = await once(request(url, { method }).end(body), 'response');
  return { status: response.statusCode, location: response.headers.location, bytes: await buffer(response) };
}

/** Gives the answer's bytes. It uses none of the client that is being tested. */
export async function hdfs(method, path, query, body?) {
  const first = await ask(`http://${cluster.hdfs}/webhdfs/v1${encoded(path)}?user.name=${user}&op=${query}`, method);
  const { status, bytes } = first.status === 307 ? await ask(first.location, method, body) : first;
  if (status >= 300) throw new Error(`${query} ${path}: ${bytes}`);
  return bytes;
}

export function put(path, bytes) {
  return hdfs('PUT', path, 'CREATE&overwrite=true', bytes);
}

export async function namesIn(path) {
  const { FileStatuses } = JSON.parse(await hdfs('GET', path, 'LISTSTATUS'));
  return FileStatuses.FileStatus.map((status) => status.pathSuffix);
}

/** The bytes of each file in a folder, hidden ones too, with a character for each byte. */
export async function hdfsContents(path) {
  const read = (name) => hdfs('GET', `${path}/${name}`, 'OPEN');
  return Object.fromEntries(
    await Promise.all((await namesIn(path)).map(async (name) => [name, (await read(name)).toString('latin1')])),
  );
}

export async function succeed(args, options = {}) {
  const result = await millrace(args, options);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

/** Runs a job into a local folder, and gives its files as `hdfsContents` does. */
export async function runToFolder(args, options = {}) {
  const [output, statsFile] = [folder(), join(folder(), 'stats.json')];
  const { stderr } = await succeed(['run', ...args, '--output', output, '--stats', statsFile], options);
  const files = Object.fromEntries(
    readdirSync(output).map((name) => [name, readFileSync(join(output, name), 'latin1')]),
  );
  expect(Object.keys(files)).not.toEqual([]);
  return { files, stderr, stats: JSON.parse(readFileSync(statsFile, 'utf8')) };
}
