import { chmodSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { errorCode, fileError, MillraceError } from '../../../support/errors.js';
import type { Folder, FolderEntry, StagedFile } from '../storage.js';
import { realPathOf, StagedLocalFile } from './staged-file.js';

export class LocalFolder implements Folder {
  constructor(
    readonly name: string,
    readonly target = realPathOf(name),
  ) {}

  /** It keeps the name, since the user knows nothing of the hidden folder that is written first. */
  resolve(path: string): Folder {
    return new LocalFolder(path.startsWith('../') ? this.name : join(this.name, path), resolve(this.target, path));
  }

  stageFile(name: string): StagedFile {
    return new StagedLocalFile(join(this.target, name), join(this.name, name));
  }

  holds(input: string): boolean {
    return realPathOf(input).startsWith(this.target + sep);
  }

  async entries(): Promise<FolderEntry[] | undefined> {
    try {
      return readdirSync(this.target, { withFileTypes: true }).map((entry) => ({
        name: entry.name,
        kind: entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'other',
      }));
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return undefined;
      throw fileError('write', this.name, errorCode(error) === 'ENOTDIR' ? new Error('a file is in the way') : error);
    }
  }

  make({ target }: Folder): Promise<void> {
    return this.writing(() => {
      const existing = statSync(target, { throwIfNoEntry: false });
      if (existing && (existing.dev !== statSync(dirname(target)).dev || target === realpathSync('.'))) {
        throw new MillraceError(
          'usage',
          `Cannot replace ${this.name}, since it is the current folder or a mount point. Name a folder within it.`,
        );
      }
      mkdirSync(this.target);
      if (existing) chmodSync(this.target, existing.mode);
    });
  }

  moveTo({ target }: Folder): Promise<void> {
    return this.writing(() => renameSync(this.target, target));
  }

  remove(): Promise<void> {
    return this.writing(() => rmSync(this.target, { recursive: true, force: true }));
  }

  private async writing(work: () => void): Promise<void> {
    try {
      work();
    } catch (error) {
      throw fileError('write', this.name, error);
    }
  }
}
