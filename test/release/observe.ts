// What a build shows its users. `record.ts` asks a release, and the tests ask today's build in the same way.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const LONGEST_KEPT_OUTPUT = 300;

async function inScratchFolder(work) {
  const path = mkdtempSync(join(tmpdir(), 'millrace-release-'));
  try {
    return await work(path);
  } finally {
    rmSync(path, { recursive: true, force: true });
  }
}

function load(build, entry) {
  return import(pathToFileURL(join(build, 'dist', `${entry}.js`)).href);
}

/** Rejects unless the command succeeds. */
export async function printedBy(build, args) {
  return (await promisify(execFile)(process.execPath, [join(build, 'dist/cli.js'), ...args])).stdout;
}

/** The `typeof` of each value that an entry point exports. */
export async function exportsOf(build, entry) {
  return Object.fromEntries(Object.entries(await load(build, entry)).map(([name, value]) => [name, typeof value]));
}

export async function commandsOf(build) {
  const overview = await printedBy(build, ['--help']);
  return [...new Set(overview.match(/(?<=^ +millrace )[a-z]+/gm))];
}

/** Each flag in a command's help, as `value` or `boolean`. `words` go before `--help`, and must be accepted. */
export async function flagsOf(build, command, words = []) {
  const help = await printedBy(build, [command, ...words, '--help']);
  const flags = help.matchAll(/^ {2}(?:-\w,| {3}) --([\w-]+).*?\[(string|boolean)\]/gms);
  return Object.fromEntries([...flags].map(([, name, type]) => [name, type === 'string' ? 'value' : 'boolean']));
}

/** Such as `stages[].name: string`. Steps nest to any depth, which is the plan's affair, so `next` counts once. */
function keysIn(value, path = '') {
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => keysIn(item, `${path}[]`))];
  if (value === null || typeof value !== 'object') return [`${path}: ${value === null ? null : typeof value}`];
  const prefix = path && `${path.replace(/(\.next\[\])+/, '.next[]')}.`;
  return Object.entries(value).flatMap(([key, item]) => keysIn(item, prefix + key));
}

/** The keys of the JSON that a command line gives: for `run` in its `--stats`, and otherwise on standard output. */
export function reportKeys(build, line) {
  return inScratchFolder(async (scratch) => {
    const [args, stats] = [line.split(' '), join(scratch, 'stats.json')];
    const isRun = args[0] === 'run';
    const printed = await printedBy(build, isRun ? [...args, '--output', scratch, '--stats', stats] : args);
    return [...new Set(keysIn(JSON.parse(isRun ? readFileSync(stats, 'utf8') : printed)))].sort();
  });
}

/** A long output is kept as its digest, with enough beside it to hint at what changed. */
function fingerprint(text) {
  if (text.length <= LONGEST_KEPT_OUTPUT) return text;
  const lines = text.trimEnd().split('\n');
  const sha256 = createHash('sha256').update(text).digest('hex');
  return { start: lines[0].slice(0, 80), lines: lines.length, sha256 };
}

/** The outputs and counters of a job, given by name or by path. */
export async function resultsOf(build, job, options) {
  const { runJob } = await load(build, 'index');
  return inScratchFolder(async (output) => {
    const { files, stats } = await runJob(job, { workers: 0, ...options, output });
    const outputs = Object.entries(files).map(([name, path]) => [name, fingerprint(readFileSync(path, 'utf8'))]);
    return { outputs: Object.fromEntries(outputs), counters: stats.counters };
  });
}
