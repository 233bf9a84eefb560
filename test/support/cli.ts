import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cliPath = `${root}dist/cli.js`;

export function start(command, args, { input, ...options }: Record<string, unknown> = {}) {
  const child = spawn(command, args, { cwd: root, ...options });
  const [stdout, stderr] = [[], []];
  child.stdout?.on('data', (chunk) => stdout.push(chunk));
  child.stderr?.on('data', (chunk) => stderr.push(chunk));
  child.stdin?.on('error', () => {});
  if (input !== null) child.stdin?.end(input);
  const done = new Promise<{ code: number; signal: string; stdout: string; stderr: string; bytes: Buffer }>(
    (resolve, reject) => {
      child.on('error', reject);
      child.on('close', (code, signal) => {
        const bytes = Buffer.concat(stdout);
        resolve({ code, signal, bytes, stdout: bytes.toString(), stderr: Buffer.concat(stderr).toString() });
      });
    },
  );
  return { child, done };
}

/** Runs the real binary. With `input: null`, its standard input stays open. */
export function millrace(args, options = {}) {
  return start(process.execPath, [cliPath, ...args], options).done;
}
