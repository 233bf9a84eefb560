import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileError } from './errors.js';
import { clearLeftovers, ownerTag } from './leftovers.js';

/** A run's private folder for temporary files. It is made when the first one is needed. */
export class TempFolder {
  private path: string | undefined;
  private files = 0;

  constructor(private readonly parent: string) {
    clearLeftovers(parent);
  }

  newFile(suffix: string): string {
    try {
      if (!this.path) mkdirSync(this.parent, { recursive: true });
      this.path ??= mkdtempSync(join(resolve(this.parent), ownerTag()));
    } catch (error) {
      throw fileError('make a temporary folder in', this.parent, error);
    }
    return join(this.path, `${this.files++}-${suffix}`);
  }

  remove(): void {
    if (this.path) rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
