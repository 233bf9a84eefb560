import { MillraceError, runEnded } from '../../support/errors.js';
import { isUrl } from '../../support/urls.js';
import { localStorage } from './local/storage.js';
import { storageOf } from './registry.js';
import type { ByteSink, StagedFile } from './storage.js';

/** Files, in any storage, that appear together or not at all. */
export class StagedFiles {
  private readonly files: StagedFile[] = [];
  private discarded = false;

  /** `inputs` are the paths of files that must not be written over. */
  constructor(private readonly inputs: readonly string[]) {}

  async create(location: string): Promise<ByteSink> {
    const storage = isUrl(location) ? await storageOf(location, 'write') : localStorage;
    if (this.discarded) throw runEnded();
    const file = storage.stage?.(location) as StagedFile;
    if (file.target !== undefined && this.files.some(({ target }) => target === file.target))
      throw new MillraceError('usage', `Two results would both be written to ${file.name}.`);
    this.files.push(file);
    await file.open(this.inputs);
    return file;
  }

  async commit(): Promise<void> {
    const { files } = this;
    for (const file of files) await file.close();
    // Remote files go first, since they are the likelier to fail.
    for (const file of files.toSorted((a, b) => Number(isUrl(b.name)) - Number(isUrl(a.name)))) {
      await file.commit();
      files.splice(files.indexOf(file), 1);
    }
  }

  /** Removes whatever has not been committed. An interrupted run may be in the middle of `create`, or go on to call it. */
  async discard(): Promise<void> {
    this.discarded = true;
    // The first file made the folders, so it goes last.
    for (const file of this.files.splice(0).reverse()) await file.discard();
  }
}
