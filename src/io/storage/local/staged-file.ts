// A result on a local disk is written under a hidden name, and then renamed.
import { mkdirSync, realpathSync, renameSync, rmdirSync, rmSync, type Stats, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { fileError } from '../../../support/errors.js';
import { clearLeftovers, ownerTag } from '../../../support/leftovers.js';
import type { StagedFile } from '../storage.js';
import { overwritesInput } from '../storage.js';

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

/** With links followed, as far as the path exists. */
export function realPathOf(path: string): string {
  const whole = resolve(path);
  if (statOrNothing(whole)) return realpathSync(whole);
  return dirname(whole) === whole ? whole : join(realPathOf(dirname(whole)), basename(whole));
}

let filesStaged = 0;

export class StagedLocalFile implements StagedFile {
  /** Absent for a device or a pipe, which is written directly. */
  readonly target: string | undefined;
  private readonly existing: Stats | undefined;
  private hidden: string | undefined;
  private opening: Promise<FileHandle> | undefined;
  /** The innermost first. */
  private readonly madeFolders: string[] = [];

  constructor(
    path: string,
    readonly name = path,
  ) {
    const existing = statOrNothing(path);
    const direct = existing && (!existing.isFile() || /^\/(dev\/(std|fd\/)|proc\/)/.test(resolve(path)));
    this.existing = existing;
    this.target = direct ? undefined : realPathOf(path);
  }

  open(inputs: readonly string[]): Promise<void> {
    const { name, existing, target } = this;
    return this.writing(async () => {
      const input = existing && inputs.find((path) => isSameFile(existing, statOrNothing(path)));
      if (input) throw overwritesInput(name, input);
      this.hidden = target && join(this.prepareFolder(dirname(target)), `.${ownerTag()}${filesStaged++}`);
      this.opening = open(this.hidden ?? name, this.hidden ? 'w' : 'a', existing?.mode);
      await this.opening;
    });
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.writing(async () => (await this.opening)?.writeFile(bytes));
  }

  close(): Promise<void> {
    return this.writing(async () => (await this.opening)?.close());
  }

  commit(): Promise<void> {
    return this.writing(async () => {
      if (this.hidden && this.target) renameSync(this.hidden, this.target);
    });
  }

  async discard(): Promise<void> {
    // A pipe is not waited for, since it may never open.
    if (this.hidden) {
      await this.close().catch(() => {});
      rmSync(this.hidden, { force: true });
    }
    for (const folder of this.madeFolders) {
      try {
        rmdirSync(folder);
      } catch {
        // Something else has been put there since.
      }
    }
  }

  private writing(work: () => Promise<void>): Promise<void> {
    return work().catch((error) => Promise.reject(fileError('write', this.name, error)));
  }

  private prepareFolder(folder: string): string {
    const first = mkdirSync(folder, { recursive: true });
    for (let made = folder; first && made.length >= first.length; made = dirname(made)) this.madeFolders.push(made);
    clearLeftovers(folder);
    return folder;
  }
}
