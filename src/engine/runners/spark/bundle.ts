// Everything that an executor needs beside Node: the engine, the kernel, and the job with all its imports.
import { copyFileSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Plugin } from 'esbuild';
import { distPath } from '../../../support/dist.js';
import { isMillraceError, MillraceError } from '../../../support/errors.js';
import { compileJob } from '../../loader/compile.js';

const includeImports: Plugin = {
  name: 'include-imports',
  setup(builder) {
    const api = distPath('index.js');
    builder.onResolve({ filter: /^millrace$/ }, () => ({ path: api }));
    // Only `runJob` imports anything lazily, and that is the driver.
    builder.onResolve({ filter: /^\./ }, ({ path, importer, kind }) =>
      importer === api && kind === 'dynamic-import' ? { path, external: true } : undefined,
    );
    // Unlike the job's files, the engine must look for what is beside it in the bundle.
    builder.onLoad({ filter: /index\.js$/ }, ({ path }) =>
      path === api ? { contents: readFileSync(api) } : undefined,
    );
  },
};

export async function writeBundle(jobFile: string, folder: string): Promise<void> {
  mkdirSync(folder);
  copyFileSync(distPath('spark', 'executor.js'), join(folder, 'executor.mjs'));
  copyFileSync(distPath('kernel.wasm'), join(folder, 'kernel.wasm'));
  copyFileSync(distPath('spark', 'zstd.wasm'), join(folder, 'zstd.wasm'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ imports: { '#dist/*': './*' } }));
  try {
    await compileJob(jobFile, join(folder, 'job.mjs'), includeImports);
  } catch (error) {
    if (!isMillraceError(error)) throw error;
    throw new MillraceError('job', `The job and its imports cannot be bundled for Spark.\n${error.message}`);
  }
}

/** Rewrites an executor's stack trace to name the files on this machine that the bundle was made from. */
export function localStack(stack: string, folder: string): string {
  const job = join(realpathSync(folder), 'job.mjs');
  const encoded = readFileSync(job, 'utf8').split('base64,').at(-1) as string;
  const map = new SourceMap(JSON.parse(Buffer.from(encoded, 'base64').toString()));
  return stack.replace(/file:\S*\/(job|executor)\.mjs:(\d+):(\d+)/g, (_, file, line, column) => {
    const entry = map.findEntry(line - 1, column - 1);
    if (file !== 'job' || !('originalSource' in entry)) return `${distPath('spark', 'executor.js')}:${line}:${column}`;
    return `${new URL(entry.originalSource, pathToFileURL(job))}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}
