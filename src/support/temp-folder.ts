import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { errorCode, fileError, runEnded } from './errors.js';
import { clearLeftovers, ownerTag } from './leftovers.js';

const MAX_REMOVALS = 3;

/** A run's private folder for temporary files. It is made when the first one is needed. */
export class TempFolder {
  private path: string | undefined;
  private files = 0;
  private removed = false;

  constructor(private readonly parent: string) {
    clearLeftovers(parent);
  }

  newFile(suffix: string): string {
    if (this.removed) throw runEnded();
    try {
      if (!this.path) mkdirSync(this.parent, { recursive: true });
      this.path ??= mkdtempSync(join(resolve(this.parent), ownerTag()));
    } catch (error) {
      throw fileError('make a temporary folder in', this.parent, error);
    }
    return join(this.path, `${this.files++}-${suffix}`);
  }

  /** This is final, since an interrupted run may go on to ask for a file. */
  remove(): void {
    this.removed = true;
    for (let attempt = 1; this.path; attempt++) {
      try {
        rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
        this.path = undefined;
      } catch (error) {
        // A file that was being opened can appear after the folder has been listed, and Node does not list it again.
        if (errorCode(error) !== 'ENOTEMPTY' || attempt === MAX_REMOVALS) throw error;
      }
    }
  }
}
