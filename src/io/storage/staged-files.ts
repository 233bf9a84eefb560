// Results appear whole or not at all: each is written under a hidden name, and all are renamed at the end.
import { mkdirSync, realpathSync, renameSync, rmdirSync, rmSync, type Stats, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileError, MillraceError } from '../../support/errors.js';
import { clearLeftovers, ownerTag } from '../../support/leftovers.js';
import { isUrl } from '../../support/urls.js';
import type { StagedHdfsFile } from './webhdfs/staged-file.js';

export interface ByteSink {
  /** Resolves once the bytes may be changed or freed. */
  write(bytes: Uint8Array): Promise<void>;
}

function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isSameFile(a: Stats | undefined, b: Stats | undefined): boolean {
  return a !== undefined && b !== undefined && a.isFile() && a.ino === b.ino && a.dev === b.dev;
}

interface StagedFile {
  readonly name: string;
  readonly target: string;
  /** Absent for a device or a pipe, which is written directly. */
  readonly hidden?: string;
  readonly handle: FileHandle;
}

let filesStaged = 0;

export class StagedFiles {
  private readonly files: StagedFile[] = [];
  private readonly remoteFiles: StagedHdfsFile[] = [];
  private readonly madeFolders: string[] = [];
  /** Detects once the hidden file that is being opened is among `files`. */
  private opening: Promise<unknown> = Promise.resolve();
  private discarded = false;

  /** `inputs` are the paths of files that must not be written over. */
  constructor(private readonly inputs: readonly string[]) {}

  async create(name: string): Promise<ByteSink> {
    if (isUrl(name)) return this.stageRemote(name);
    try {
      const { handle } = await this.stage(name);
      return {
        write: (bytes) => handle.writeFile(bytes).catch((error) => Promise.reject(fileError('write', name, error))),
      };
    } catch (error) {
      throw fileError('write', name, error);
    }
  }

  async commit(): Promise<void> {
    for (const { name, handle } of this.files)
      await handle.close().catch((error) => Promise.reject(fileError('write', name, error)));
    for (const file of this.remoteFiles) await file.close();
    // These go first, since they are the likelier to fail.
    for (const file of this.remoteFiles) await file.rename();
    this.remoteFiles.length = 0;
    for (const { name, hidden, target } of this.files) {
      try {
        if (hidden) renameSync(hidden, target);
      } catch (error) {
        throw fileError('write', name, error);
      }
    }
    this.files.length = 0;
    this.madeFolders.length = 0;
  }

  /** Removes whatever has not been committed. */
  async discard(): Promise<void> {
    // An interrupted run may be in the middle of `create`, and may go on to call it.
    this.discarded = true;
    await this.opening;
    // The first file made the folders, so it goes last.
    for (const file of this.remoteFiles.splice(0).reverse()) await file.discard();
    for (const { handle, hidden } of this.files.splice(0)) {
      if (!hidden) continue;
      await handle.close().catch(() => {});
      rmSync(hidden, { force: true });
    }
    for (const folder of this.madeFolders.splice(0).sort().reverse()) {
      try {
        rmdirSync(folder);
      } catch {
        // Something else has been put there since.
      }
    }
  }

  private async stageRemote(url: string): Promise<ByteSink> {
    const file = new (await import('./webhdfs/staged-file.js')).StagedHdfsFile(url);
    if (this.discarded) throw new Error('the run has ended');
    const { name } = file.target;
    if (this.remoteFiles.some(({ target }) => target.name === name))
      throw new MillraceError('usage', `Two results would both be written to ${name}.`);
    this.remoteFiles.push(file);
    await file.open(this.inputs);
    return file;
  }

  private async stage(name: string): Promise<StagedFile> {
    if (this.discarded) throw new Error('the run has ended');
    const existing = statOrNothing(name);
    const input = existing && this.inputs.find((path) => isSameFile(existing, statOrNothing(path)));
    if (input)
      throw new MillraceError(
        'usage',
        `Writing ${name} would overwrite the input ${input}. Choose another place for it.`,
      );
    const direct = existing && (!existing.isFile() || /^\/(dev\/(std|fd\/)|proc\/)/.test(resolve(name)));
    const target = existing && !direct ? realpathSync(name) : resolve(name);
    if (!direct && this.files.some((file) => file.target === target))
      throw new MillraceError('usage', `Two results would both be written to ${name}.`);
    const hidden = direct ? undefined : join(this.prepareFolder(dirname(target)), `.${ownerTag()}${filesStaged++}`);
    const opened = open(hidden ?? target, hidden ? 'w' : 'a', existing?.mode).then((handle) => {
      const file = { name, target, hidden, handle };
      this.files.push(file);
      return file;
    });
    // A pipe may never open.
    if (hidden) this.opening = opened.catch(() => {});
    return opened;
  }

  private prepareFolder(folder: string): string {
    const first = mkdirSync(folder, { recursive: true });
    for (let made = folder; first && made.length >= first.length; made = dirname(made)) this.madeFolders.push(made);
    clearLeftovers(folder);
    return folder;
  }
}
