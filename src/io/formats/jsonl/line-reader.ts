import { isUtf8 } from 'node:buffer';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { mayBeRounded, restoreIntegers } from '../../cells/json.js';
import { needsDigits } from '../../cells/number-decoder.js';
import { INVALID_TEXT } from '../../cells/unreadable.js';
import { looseName, namesFor, pathsFor } from '../../input/bind.js';
import { valueAt } from '../../input/paths.js';
import type { JsonLinesForm } from './form.js';
import { parseLine, withLongDecimalsQuoted } from './parse-line.js';

const MAX_REMEMBERED_KEYS = 10_000;

/** Finds the declared columns in a line with `JSON.parse`. It is the one authority on what a line means. */
export class LineReader {
  /** Where else each column may be, on a line that lacks its key. */
  readonly paths: string[][];
  private readonly cells: unknown[] = [];
  private readonly looseNames: string[][];
  /** The places of the columns whose numbers are read from their digits. */
  private readonly spelt: number[];
  private readonly looseKeys = new Map<string, string>();

  constructor(
    private readonly form: JsonLinesForm,
    declared: readonly DeclaredColumn[],
  ) {
    const columns = declared.map((column, index) =>
      form.mappedToPaths?.includes(column.name) ? { ...column, mapped: form.keys[index] } : column,
    );
    this.spelt = columns.flatMap((column, index) => (needsDigits(column) ? [index] : []));
    this.looseNames = columns.map((column) => namesFor(column).map(looseName));
    this.paths = columns.map((column, index) => pathsFor(column, form.keys[index]));
  }

  /** A value for each column, or else what is wrong. `bytes` are those of the line, if they may not be UTF-8. */
  cellsOf(json: string, bytes: Uint8Array | undefined): readonly unknown[] | string {
    if (bytes && !isUtf8(bytes)) return `the line ${INVALID_TEXT}`;
    const record = parseLine(json);
    if (typeof record === 'string') return record;
    this.pickCells(record);
    if (this.cells.some((cell) => mayBeRounded(cell))) {
      restoreIntegers(record, json);
      this.pickCells(record);
    }
    const spelt = this.spelt.length > 0 && withLongDecimalsQuoted(json, this.form.decimal ?? '.');
    if (!spelt) return this.cells;
    for (const index of this.spelt)
      if (typeof this.cells[index] !== 'bigint') this.cells[index] = this.cellOf(spelt, index);
    return this.cells;
  }

  /** Lines from several writers can spell one key in several ways. */
  isOtherName(key: string, index: number): boolean {
    let loose = this.looseKeys.get(key);
    if (loose === undefined) {
      loose = looseName(key);
      if (this.looseKeys.size < MAX_REMEMBERED_KEYS) this.looseKeys.set(key, loose);
    }
    return this.looseNames[index].includes(loose) && !this.form.keys.includes(key);
  }

  private pickCells(record: Record<string, unknown>): void {
    for (let index = 0; index < this.form.keys.length; index++) this.cells[index] = this.cellOf(record, index);
  }

  private cellOf(record: Record<string, unknown>, index: number): unknown {
    const key = this.form.keys[index];
    if (Object.hasOwn(record, key)) return record[key];
    for (const other in record) if (this.isOtherName(other, index)) return record[other];
    for (const path of this.paths[index]) {
      const value = valueAt(record, path);
      if (value !== undefined) return value;
    }
    return null;
  }
}
