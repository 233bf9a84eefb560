import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cliPath, root, start } from './cli.js';
import { folder } from './scratch.js';

/** A user's project with these files, in which the build is installed by a link. */
export function project(files = {}, compilerOptions = {}) {
  const options = {
    strict: true,
    target: 'es2022',
    module: 'nodenext',
    types: ['node'],
    noEmit: true,
    skipLibCheck: true,
  };
  const path = folder({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...options, ...compilerOptions } }),
    ...files,
  });
  mkdirSync(join(path, 'node_modules/.bin'), { recursive: true });
  symlinkSync(root, join(path, 'node_modules/millrace'));
  symlinkSync(cliPath, join(path, 'node_modules/.bin/millrace'));
  symlinkSync(join(root, 'node_modules/@types'), join(path, 'node_modules/@types'));
  return path;
}

/** The compiler's complaints. */
export async function typeCheck(cwd) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { stdout, stderr } = await start(process.execPath, [tsc, '-p', '.', '--pretty', 'false'], { cwd }).done;
  return stdout + stderr;
}
