// The benchmark's own Python, which has the peers and the generator of TPC-H data.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { run } from './measure.js';

export const peerFile = (name: string): string => resolve('scripts/bench/peers', name);

const VENV = resolve('.cache/bench-venv');
let installed = false;

/** The path of one of its programs, such as `python`. The first call installs what is missing. */
export function pythonTool(name: string): string {
  const pathOf = (tool: string): string =>
    join(VENV, process.platform === 'win32' ? `Scripts/${tool}.exe` : `bin/${tool}`);
  if (!existsSync(pathOf('python'))) run(['python3', '-m', 'venv', VENV]);
  if (!installed)
    run([pathOf('python'), '-m', 'pip', 'install', '--quiet', '--requirement', peerFile('requirements.txt')]);
  installed = true;
  return pathOf(name);
}
