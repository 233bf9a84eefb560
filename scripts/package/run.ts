import { spawnSync } from 'node:child_process';

/** Gives a command's standard output, or throws with all that it printed. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed in ${cwd}:\n${error ?? stdout + stderr}`);
  return stdout;
}
