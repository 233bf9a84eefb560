import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { cliPath, start } from './cli.js';

function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Interrupts a command once its job has written the file `pid`, and checks that no process or file is left. */
export async function expectCleanInterruption(args: string[], cwd: string) {
  const before = readdirSync(cwd);
  const { child, done } = start(process.execPath, [cliPath, ...args, '--output', 'out', '--temp-dir', '.'], { cwd });
  const pid = await vi
    .waitFor(() => Number(readFileSync(join(cwd, 'pid'), 'utf8')), { timeout: 60_000 })
    .finally(() => child.kill('SIGINT'));
  expect(await done).toMatchObject({ code: 130, stdout: '', stderr: expect.stringContaining('Interrupted.') });
  expect(readdirSync(cwd).sort()).toEqual([...before, 'pid'].sort());
  await vi.waitFor(() => expect(isAlive(pid)).toBe(false), { timeout: 10_000 });
}
