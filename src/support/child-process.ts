import { spawn } from 'node:child_process';
import { MillraceError } from './errors.js';

/** A job may print without end, and a failure is explained by the last of it. */
const KEPT_CHARACTERS = 32_768;

export interface ChildOptions {
  readonly signal: AbortSignal;
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Whether it starts processes of its own, which must end with it. */
  readonly hasChildren?: boolean;
}

export interface Exit {
  /** An exit code, or the name of a signal. */
  readonly status: number | string;
  /** The end of what it printed. */
  readonly messages: string;
}

/** Runs Node. An interruption kills it outright, so it must write only where the caller will clean up. */
export function runNode(
  args: readonly string[],
  { signal, cwd, env, hasChildren = false }: ChildOptions,
): Promise<Exit> {
  signal.throwIfAborted();
  const detached = hasChildren && process.platform !== 'win32';
  const child = spawn(process.execPath, args, { cwd, env, detached, stdio: ['ignore', 'pipe', 'pipe'] });
  let messages = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      messages = (messages + text).slice(-KEPT_CHARACTERS);
    });
  }
  const kill = (): void => {
    try {
      if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  signal.addEventListener('abort', kill);
  return new Promise<Exit>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, killer) =>
      signal.aborted ? reject(signal.reason) : resolve({ status: code ?? String(killer), messages }),
    );
  }).finally(() => signal.removeEventListener('abort', kill));
}

/** The failure of a `millrace` process, as if it had happened in this one. */
export function failureOf({ status, messages }: Exit): MillraceError {
  const ending = typeof status === 'string' ? `was ended by ${status}` : `exited with code ${status}`;
  const message = /^Error: (.*)/ms.exec(messages)?.[1] ?? `The run ${ending}.\n${messages}`;
  return new MillraceError(status === 2 ? 'usage' : 'job', message.trimEnd());
}
