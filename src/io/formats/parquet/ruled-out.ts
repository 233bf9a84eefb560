// What a column's stored type and the footer's statistics prove about its cells, so that it need not be read.

import type { SchemaElement } from 'hyparquet';

import { type DeclaredColumn, isTime } from '../../../data/column-types.js';
import { type Decimal, decimalOf, powerOfTen, unitsLimit } from '../../../data/decimals.js';

import { levelOf, type ParquetField } from './field-paths.js';
import type { ChunkFacts } from './footer.js';
import { logicalTypeOf } from './logical-type.js';
import type { RuledOut } from './partition.js';

function holdsUnits(
  decimal: Decimal,
  { scale, precision }: { scale: number; precision?: number },
  chunk?: ChunkFacts,
): boolean {
  if (!(scale >= 0 && scale <= decimal.scale)) return false;
  const limit = unitsLimit(decimal, scale);
  if (precision && powerOfTen(precision) <= limit) return true;
  return chunk?.bounds.every((bound = Infinity) => Math.abs(bound) < limit) ?? false;
}

/** Text is never among these: nothing but reading it shows that its bytes are UTF-8. */
function holdsEveryValue({ type, nullable }: DeclaredColumn, element: SchemaElement, chunk: ChunkFacts): boolean {
  const { meaning, type: natural } = logicalTypeOf(element);
  const decimal = decimalOf(type);
  switch (meaning?.kind) {
    case 'integer': {
      if (type !== 'int') return type === 'float' || type === 'bigint' || type === 'text';
      const isSafe = (bound = Number.NaN): boolean => Number.isSafeInteger(bound) && !(meaning.unsigned && bound < 0);
      return element.type === 'INT32' || chunk.bounds.every(isSafe);
    }
    case 'decimal':
      if (element.type === 'BYTE_ARRAY' || (element.type_length ?? 0) > 32) return false;
      return decimal ? holdsUnits(decimal, meaning, element.type === 'INT64' ? chunk : undefined) : type === 'float';
    case 'days':
      return isTime(type);
    case 'float':
      // NaN is null, and no statistic counts it.
      return type === 'float' && nullable;
    case 'text':
      return false;
    default:
      return type === natural && (type === 'timestamp' || type === 'bool');
  }
}

export function ruledOutIn(chunk: ChunkFacts, found: ParquetField, column: DeclaredColumn): RuledOut {
  // A writer may leave the rows with a null parent out of its count.
  const hasNoNulls = levelOf(found) === 0 || (chunk.nulls === 0 && found.parents.length === 0);
  if ((!column.nullable && !hasNoNulls) || found.keys !== undefined) return 'nothing';
  return holdsEveryValue(column, found.field.element, chunk) ? 'bad cells' : 'bad nulls';
}
