import type { Batch } from '../data/batch/batch.js';
import { ColumnPicker, namedColumns } from '../data/batch/batch.js';
import { RowFailure } from '../data/batch/row-loop.js';
import type { Vector } from '../data/batch/vector.js';
import { TextVector, valuesOf } from '../data/batch/vector.js';
import { VectorBuilder } from '../data/batch/vector-builder.js';
import { type ColumnSpec, isTime, type TypeName, typeText } from '../data/column-types.js';
import { decimalOf, quickRound } from '../data/decimals.js';
import { kernel } from '../data/kernel/heap.js';

import { declaredColumn, withColumn } from '../data/schema.js';
import { isDate, startOfDay } from '../data/time.js';

import type { Converter } from '../io/cells/converter.js';
import { cellProblem, converterFor, isNullWord } from '../io/cells/converter.js';
import { parseDecimalCell } from '../io/cells/decimals.js';
import { Unreadable } from '../io/cells/unreadable.js';
import { wrongArgument } from '../support/arguments.js';
import { quoted } from '../support/wording.js';
import type { DatasetHandle, NodeOf } from './contract/graph.js';
import type { Operator } from './contract/operator.js';
import type { Processor } from './contract/task-context.js';
import { pipelined } from './contract/task-context.js';
import { checkEntries } from './shared/arguments.js';
import { findColumn, mistake } from './shared/columns.js';

declare module './contract/graph.js' {
  interface Operations {
    cast: { columns: ReadonlyMap<string, ColumnSpec> };
  }
}

export function cast(rows: DatasetHandle, columns: Record<string, { spec?: ColumnSpec }>): DatasetHandle {
  const specs = checkEntries('cast', '{ total: float() }', columns).map(([name, column]) => {
    const spec = (column as { spec?: ColumnSpec } | undefined)?.spec;
    if (!spec?.type)
      throw wrongArgument('cast', `a type such as float(), with the parentheses, for ${quoted(name)}`, column);
    return [name, { ...spec, nullable: spec.nullable || spec.optional !== undefined }] as const;
  });
  return rows.chain('cast', { op: 'cast', columns: new Map(specs) });
}

const NO_DATE = new Unreadable('which is too far from 1970 for a date');

/** NaN for a time that is too far off. */
function dayOf(time: number): number {
  const day = startOfDay(time);
  return isDate(day) ? day : Number.NaN;
}

/** Converts as a reader does, except that it takes the day of a time, and rounds a decimal. */
function roundingConverter(spec: ColumnSpec): Converter {
  const { type, unit = 'milliseconds' } = spec;
  const convert = converterFor(isTime(type) ? { ...spec, type: 'timestamp', unit } : spec, { decimal: '.' });
  const decimal = decimalOf(type);
  if (decimal) {
    return (value) => {
      const text = ['string', 'number', 'bigint'].includes(typeof value) ? String(value).trim() : '';
      return isNullWord(text) ? convert(value) : parseDecimalCell(text, decimal, { decimal: '.' }, true);
    };
  }
  if (type !== 'date') return convert;
  return (value) => {
    const time = convert(value);
    if (typeof time !== 'number') return time;
    return Number.isNaN(dayOf(time)) ? NO_DATE : dayOf(time);
  };
}

/** Milliseconds and times stand for each other. */
function casterFor(spec: ColumnSpec): Converter {
  const { type } = spec;
  const convert = roundingConverter(spec);
  return (value) => {
    if (!(value instanceof Date) || type === 'bool' || type === 'json') return convert(value);
    if (type === 'text') return value.toISOString();
    // A date is in no unit.
    return type === 'timestamp' ? value.getTime() : convert(value.getTime());
  };
}

/** Whether a vector needs no conversion. */
function fits(vector: Vector, { type, unit, nullable }: ColumnSpec): boolean {
  if (vector instanceof TextVector) return type === 'text' && nullable;
  if (!(vector instanceof Float64Array) || (type !== 'float' && (type !== 'timestamp' || unit))) return false;
  return nullable || !kernel.hasNaN(vector.byteOffset, vector.length);
}

/** Rounds a column of numbers without the converter. False if some row needs that after all. */
function roundAll(numbers: Float64Array, { type, nullable }: ColumnSpec, builder: VectorBuilder): boolean {
  const decimal = decimalOf(type);
  if (!decimal && type !== 'date') return false;
  for (let row = 0; row < numbers.length; row++) {
    const rounded = decimal ? quickRound(numbers[row], decimal) : dayOf(numbers[row]);
    if (Number.isNaN(rounded) && !(nullable && Number.isNaN(numbers[row]))) return false;
    builder.set(row, rounded);
  }
  return true;
}

function start(_: object, node: NodeOf<'cast'>, next: Processor): Processor {
  const picker = new ColumnPicker([...node.columns.keys()]);
  const casts = [...node.columns].map(([name, spec]) => {
    const [convert, builder] = [casterFor(spec), new VectorBuilder()];
    return (vector: Vector, batch: Batch): Vector => {
      if (fits(vector, spec)) return vector;
      builder.start(batch.length);
      if (vector instanceof Float64Array && roundAll(vector, spec, builder)) return builder.finish();
      for (let row = 0, values = valuesOf(vector); row < batch.length; row++) {
        const value = convert(values[row]);
        if (value instanceof Unreadable)
          throw new RowFailure(
            mistake(node, `cannot give ${typeText(spec.type as TypeName)}: ${cellProblem(name, values[row], value)}.`),
            batch,
            row,
          );
        builder.set(row, value);
      }
      return builder.finish();
    };
  });
  return pipelined(next, (batch) => {
    const vectors = picker.pick(batch).map((vector, index) => casts[index](vector, batch));
    next.push({ ...batch, columns: new Map([...batch.columns, ...namedColumns(picker.names, vectors)]) });
  });
}

export const castOperator: Operator<'cast', object> = {
  order: 'kept',
  shape: (node, { input }) => ({
    schema: [...node.columns].reduce(
      (schema, [name, { type }]) => withColumn(schema, declaredColumn(findColumn(node, input, name).name, type)),
      input,
    ),
  }),
  needs: ({ columns }, { needed }) => [...needed, ...columns.keys()],
  place: (node, _, planner) => planner.addStep(planner.placesOf(node.parents[0]), {}),
  step: {
    describe: (_, { columns }) =>
      `cast ${[...columns].map(([name, { type }]) => `${name} to ${typeText(type as TypeName)}`).join(', ')}`,
    start,
  },
};
