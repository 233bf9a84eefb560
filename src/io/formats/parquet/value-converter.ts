// From stored values to cells of the declared type.
import type { SchemaElement } from 'hyparquet';
import type { DeclaredColumn } from '../../../data/column-types.js';
import { heap, kernel } from '../../../data/kernel/heap.js';
import { SPAN_BYTES } from '../../../data/kernel/layout.js';
import { type Converter, cellProblem, converterFor } from '../../cells/converter.js';
import { type Locale, Unreadable } from '../../cells/unreadable.js';
import { type LogicalType, logicalTypeOf } from './logical-type.js';
import { type NumberReader, numberReader } from './number-reader.js';
import { type StoredValues, storedValueAt, widthOf } from './stored-values.js';

/** Stands in a vector for a value that cannot be read. Such a vector is always an array. */
export class BadCell {
  constructor(
    readonly value: unknown,
    readonly problem: string,
  ) {}
}

export function isBad(cell: unknown): cell is BadCell {
  return typeof cell === 'object' && cell instanceof BadCell;
}

/** Gives a cell or a `BadCell`. */
export function cellMaker(column: DeclaredColumn, locale: Locale): Converter {
  const converter = converterFor(column, locale);
  return (value) => {
    const cell = converter(value);
    return cell instanceof Unreadable ? new BadCell(value, cellProblem(column.name, value, cell)) : cell;
  };
}

/** Some cells: an array, or undefined once they have been written to the heap as numbers or spans. */
export type Cells = unknown[] | undefined;

export class ValueConverter {
  /** Whether the cells that it writes to the heap are spans. */
  readonly makesSpans: boolean;
  readonly cell: Converter;
  private readonly logical: LogicalType;
  private readonly readNumbers: NumberReader | undefined;
  private readonly width: number;

  constructor(
    column: DeclaredColumn,
    readonly element: SchemaElement,
    locale: Locale,
  ) {
    this.logical = logicalTypeOf(element);
    const { meaning } = this.logical;
    this.cell = cellMaker(column, locale);
    this.width = widthOf(element);
    this.makesSpans = column.type === 'text' && meaning?.kind === 'text' && element.type === 'BYTE_ARRAY';
    this.readNumbers = meaning && numberReader(column, element, meaning);
  }

  /** The short cuts give up on values with anything odd among them, and leave those to the converter. */
  convert({ address, isUtf8 }: StoredValues, first: number, count: number, to: number): Cells {
    const from = address + first * this.width;
    if (this.makesSpans && isUtf8) return void kernel.copyBytes(to, from, count * SPAN_BYTES);
    if (this.readNumbers?.(from, count, to)) return undefined;
    const cells = new Array<unknown>(count);
    for (let index = 0; index < count; index++)
      cells[index] = this.cell(this.logical.value(storedValueAt(this.element, from + index * this.width) as never));
    if (!cells.every((cell) => typeof cell === 'number')) return cells;
    heap.f64(to, count).set(cells);
    return undefined;
  }
}
