import { tmpdir } from 'node:os';
import type { RunRequest } from './child-run.js';
import { all, type Command, type Flags, flagsOf, last, pairs } from './flags.js';
import { jobAndPaths } from './job-operands.js';

/** What a command passes on to `millrace run`: its operands, and every flag but `ownFlags` and the places to write. */
export function runRequest(command: Command, flags: Flags, ownFlags: readonly string[]): RunRequest {
  const [job, ...paths] = jobAndPaths(flags, command.examples?.[0] ?? command.usage);
  const passed = Object.entries(flagsOf(command)).flatMap(([name, { type }]) => {
    if (flags[name] === undefined || [...ownFlags, 'output', 'temp-dir'].includes(name)) return [];
    if (type === 'boolean') return [flags[name] ? `--${name}` : `--no-${name}`];
    return all(flags, name).map((text) => `--${name}=${text}`);
  });
  const namedPaths = pairs(flags, 'input', 'NAME=PATH').map(([, path]) => path);
  return { job, paths, namedPaths, flags: passed, tempDir: last(flags, 'temp-dir') ?? tmpdir() };
}
