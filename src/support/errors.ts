/**
 * A failure that the user can mend: wrong usage, bad data or a mistake in a job. Its message says where and
 * what to do, so it needs no stack trace.
 */
export class MillraceError extends Error {
  override readonly name = 'MillraceError';

  constructor(
    /** `usage`: the options are wrong. `data`: an input or output is. `job`: the job's own code is. */
    readonly kind: 'usage' | 'data' | 'job',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isMillraceError(value);
  }
}

/** Goes by name, since a job can hold another copy of this class. */
export function isMillraceError(error: unknown): error is MillraceError {
  return error instanceof Error && error.name === 'MillraceError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than this system allows',
  EROFS: 'the file system is read-only',
};

/** Words a failed system call, as in `fileError('write', path, error)`. */
export function fileError(action: string, path: string, error: unknown): MillraceError {
  if (isMillraceError(error)) return error;
  const cause = SYSTEM_CAUSES[errorCode(error) ?? ''] ?? messageOf(error);
  return new MillraceError('data', `Cannot ${action} ${path}: ${cause}.`, { cause: error });
}

/** Stops work that goes on after its run was interrupted. Nobody waits for that work, so nobody sees this. */
export function runEnded(): Error {
  return new Error('the run has ended');
}
