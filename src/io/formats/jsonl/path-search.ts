import { valueAt } from '../../input/paths.js';

/** `a` and `a.b`, for `a.b.c`. */
function parentsOf(path: string): string[] {
  return [...path.matchAll(/\./g)].map(({ index }) => path.slice(0, index));
}

/** Finds out which of some paths a file has, as its lines go by. */
export class PathSearch {
  readonly found = new Set<string>();
  /** For each parent that has been seen, whether it was null every time. */
  private readonly onlyNull = new Map<string, boolean>();

  constructor(private readonly paths: readonly string[]) {}

  add(records: readonly Record<string, unknown>[]): void {
    for (const path of this.paths) {
      if (records.some((record) => valueAt(record, path) !== undefined)) this.found.add(path);
      for (const parent of this.found.has(path) ? [] : parentsOf(path)) {
        const values = records.map((record) => valueAt(record, parent));
        if (values.some((value) => value !== undefined && value !== null)) this.onlyNull.set(parent, false);
        else if (values.includes(null) && !this.onlyNull.has(parent)) this.onlyNull.set(parent, true);
      }
    }
  }

  /** A parent that is always null says nothing of its keys, so it may have any. */
  finish(): void {
    for (const path of this.paths)
      if (parentsOf(path).some((parent) => this.onlyNull.get(parent))) this.found.add(path);
  }
}
