// Finds, in a task, the types of the values that it adds to a Parquet or Avro result.

import { type Batch, ColumnPicker } from '../../data/batch/batch.js';
import { TextVector, type Vector, valuesOf } from '../../data/batch/vector.js';
import { REST } from '../../data/codec/rows.js';
import type { TypeName } from '../../data/column-types.js';
import { decimalOf } from '../../data/decimals.js';
import { kernel, Scratch } from '../../data/kernel/heap.js';
import { SEEN_FAR_TIME, SEEN_NOT_WHOLE, SEEN_NUMBER } from '../../data/kernel/layout.js';
import { columnIn, isOpen, namesOf, type Schema, type SchemaColumn, writtenType } from '../../data/schema.js';
import { isDate, MAX_TIME } from '../../data/time.js';
import type { TypeOptions } from './format.js';
import { type TimeType, ticksOf } from './stored-ticks.js';
import { declaredType, leafOf, type Seen, typeOf, widest } from './stored-type.js';
import { isMissing } from './stored-values.js';

/** What a task has seen of a column. For one that is declared as times, that is the types which do not hold them all. */
export interface Finding {
  readonly name: string;
  seen?: Seen;
  tooNarrow?: TimeType[];
}

const TIME_TYPES: readonly TimeType[] = ['timestamp', 'nanotimestamp'];

function holdsTimes(type: TimeType, value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => holdsTimes(type, item));
  if (isMissing(value)) return true;
  if (type === 'timestamp' && typeof value === 'number' && Math.abs(value) <= MAX_TIME) return true;
  return ticksOf(value, type) !== undefined;
}

function surveyTimes(finding: Finding, vector: Vector): void {
  if (vector instanceof Float64Array && !(kernel.surveyNumbers(vector.byteOffset, vector.length) & SEEN_FAR_TIME))
    return;
  const values = valuesOf(vector);
  finding.tooNarrow = TIME_TYPES.filter(
    (type) => finding.tooNarrow?.includes(type) || !values.every((value) => holdsTimes(type, value)),
  );
}

function areDates(times: Float64Array): boolean {
  for (let row = 0; row < times.length; row++) if (!isDate(times[row]) && !Number.isNaN(times[row])) return false;
  return true;
}

/** Undefined if it takes a look at each value. `found` has the `SEEN_` bits. */
function typeOfNumbers(numbers: Float64Array, found: number, written: TypeName | undefined, units: Scratch): Seen {
  const { byteOffset, length, byteLength } = numbers;
  const decimal = decimalOf(written);
  if (decimal) {
    const allQuick = kernel.toUnits(byteOffset, length, decimal.power, decimal.limit, units.reserve(byteLength), true);
    return allQuick ? declaredType(written) : undefined;
  }
  if (written === 'date') return areDates(numbers) ? 'date' : undefined;
  if (written === 'timestamp') return found & SEEN_FAR_TIME ? undefined : 'timestamp';
  return written === 'float' || found & SEEN_NOT_WHOLE ? 'double' : 'whole';
}

function typeOfVector(vector: Vector, written: TypeName | undefined, units: Scratch): Seen {
  if (vector instanceof TextVector)
    return vector.spans.some((part, at) => at % 2 === 0 && part !== 0) ? typeOf('', written) : undefined;
  if (vector instanceof Float64Array) {
    const found = kernel.surveyNumbers(vector.byteOffset, vector.length);
    if (!(found & SEEN_NUMBER)) return undefined;
    const type = typeOfNumbers(vector, found, written, units);
    if (type) return type;
  }
  let seen: Seen;
  for (const value of valuesOf(vector)) seen = widest(seen, typeOf(value, written));
  return seen;
}

export class TypeSurvey {
  /** In the order in which the columns first appear. */
  readonly findings: Finding[] = [];
  private readonly surveys = new Map<string, (batch: Batch) => void>();
  private readonly units = new Scratch();

  constructor(
    private readonly schema: Schema,
    private readonly lists: TypeOptions['lists'],
  ) {
    if (!isOpen(schema)) for (const name of namesOf(schema)) this.addColumn(name);
  }

  add(batch: Batch): void {
    if (isOpen(this.schema)) this.addColumnsOf(valuesOf(batch.columns.get(REST) as Vector) as object[]);
    for (const survey of this.surveys.values()) survey(batch);
  }

  /** Where functions decide the columns, any column of any row counts. */
  private addColumnsOf(rows: readonly object[]): void {
    if (this.surveys.size === 0 && rows.length > 0) {
      const added = Object.fromEntries(this.schema.slice(1).map(({ name }) => [name, null]));
      for (const name of Object.keys({ ...rows[0], ...added })) this.addColumn(name);
    }
    for (const row of rows) for (const name of Object.keys(row)) if (!this.surveys.has(name)) this.addColumn(name);
  }

  private addColumn(name: string): void {
    const column = columnIn(this.schema, name) as SchemaColumn;
    const isTimes = leafOf(declaredType(column.type ?? this.lists?.get(name))) === 'timestamp';
    const picker = new ColumnPicker([name]);
    const finding: Finding = { name };
    this.findings.push(finding);
    this.surveys.set(name, (batch) => {
      const [vector] = picker.pick(batch);
      if (isTimes) surveyTimes(finding, vector);
      else finding.seen = widest(finding.seen, typeOfVector(vector, writtenType(column), this.units));
    });
  }
}
