// The fields inside Avro's records.
import type { NestedField } from '../../input/paths.js';
import { type Field, withoutNull } from './fields.js';

/** Avro has no type for JSON. This attribute of a string is BigQuery's. */
export function holdsJsonText({ schema }: Field): boolean {
  const inner = withoutNull(schema);
  return typeof inner === 'object' && inner.type === 'string' && inner.sqlType === 'JSON';
}

function innerFields(field: Field): readonly Field[] | 'any keys' {
  const branches = field.codec.types ?? [field.codec];
  // A field of nothing but nulls says nothing of its keys.
  if (holdsJsonText(field) || branches.every(({ typeName }) => typeName === 'null')) return 'any keys';
  const objects = branches.filter(({ members, valuesType }) => members || valuesType);
  return objects.length === 0 ? [] : (objects.length === 1 && objects[0].members) || 'any keys';
}

export function nestedField(field: Field): NestedField {
  function inner(): ReturnType<NestedField['inner']> {
    const fields = innerFields(field);
    return fields === 'any keys' ? fields : fields.map(nestedField);
  }
  return { name: field.name, inner };
}

export function fieldAt(fields: readonly Field[], [first, ...others]: readonly number[]): Field {
  return others.reduce((outer, place) => innerFields(outer)[place] as Field, fields[first]);
}
