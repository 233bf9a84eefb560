// Node 20 cannot import TypeScript, so a user's tests are compiled as jobs are.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, resolve } from 'node:path';
import { MillraceError } from '../../../support/errors.js';
import { TempFolder } from '../../../support/temp-folder.js';

export async function runTests(files: readonly string[], signal: AbortSignal): Promise<void> {
  const missing = files.find((file) => !existsSync(file));
  if (missing !== undefined) throw new MillraceError('usage', `There is no test file ${missing}.`);
  const { compileJob } = await import('../../../engine/loader/compile.js');
  const temp = new TempFolder(tmpdir());
  try {
    const compiled = files.map((file) => temp.newFile(`${basename(file).replace(/[^\w.-]/g, '_')}.mjs`));
    await Promise.all(files.map((file, index) => compileJob(resolve(file), compiled[index])));
    const args = ['--enable-source-maps', '--test', '--test-reporter=spec', ...compiled];
    const [code] = await once(spawn(process.execPath, args, { stdio: 'inherit', signal }), 'exit');
    if (code !== 0) throw new MillraceError('job', 'A test failed.');
  } finally {
    temp.remove();
  }
}
