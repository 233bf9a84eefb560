// Describes a schema to the kernel, which then can pass over any value. See the Avro types in `kernel/layout.ts`.
import { heap } from '../../../data/kernel/heap.js';
import {
  AVRO_ARRAY,
  AVRO_BYTES,
  AVRO_ENUM,
  AVRO_FIXED,
  AVRO_NULL,
  AVRO_RECORD,
  AVRO_UNION,
  AVRO_VARINT,
} from '../../../data/kernel/layout.js';
import type { FieldCodec } from './fields.js';

type Type = Pick<FieldCodec, 'typeName' | 'size' | 'symbols' | 'types' | 'fields' | 'itemsType' | 'valuesType'>;

const SIZES: Record<string, number> = { boolean: 1, float: 4, double: 8 };
/** No block is this long, and an address plus this does not wrap around. */
const MAX_FIXED_BYTES = 2 ** 31 - 1024;

function shapeOf(type: Type): { kind: number; size?: number; inner?: readonly Type[] } {
  const { typeName, size = SIZES[typeName], symbols, types, fields, itemsType, valuesType } = type;
  if (typeName === 'null') return { kind: AVRO_NULL };
  if (size !== undefined) return { kind: AVRO_FIXED, size: Math.min(size, MAX_FIXED_BYTES) };
  if (symbols) return { kind: AVRO_ENUM, size: symbols.length };
  if (types) return { kind: AVRO_UNION, inner: types };
  if (fields) return { kind: AVRO_RECORD, inner: fields.map((field) => field.type) };
  if (itemsType) return { kind: AVRO_ARRAY, inner: [itemsType] };
  if (valuesType) return { kind: AVRO_ARRAY, inner: [{ typeName: 'string' }, valuesType] };
  return { kind: typeName === 'int' || typeName === 'long' ? AVRO_VARINT : AVRO_BYTES };
}

/** The address of the type of a record with these fields. */
export function storeRecordType(codecs: readonly FieldCodec[]): number {
  const words: number[] = [];
  const places = new Map<Type, number>();
  const links: number[] = [];
  function add(type: Type): number {
    if (places.has(type)) return places.get(type) as number;
    const place = words.length;
    // A type may hold itself, so it gets its place before those within it do.
    places.set(type, place);
    const { kind, inner = [], size = inner.length } = shapeOf(type);
    words.push(kind, size);
    for (const _ of inner) links.push(words.push(0) - 1);
    for (const [index, each] of inner.entries()) words[place + 2 + index] = add(each);
    return place;
  }
  add({ typeName: 'record', fields: codecs.map((type) => ({ type })) });
  const address = heap.allocate(words.length * 4);
  for (const link of links) words[link] = address + words[link] * 4;
  heap.i32(address, words.length).set(words);
  return address;
}
