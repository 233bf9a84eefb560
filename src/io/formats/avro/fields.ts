// Has avsc parse a schema, and amends its readers where they would round, replace or wrap a value. That needs its
// `_read`, which also lets one field be read alone, so its version is pinned.

import { isUtf8 } from 'node:buffer';
import avsc from 'avsc';
import type { Tap } from 'avsc/lib/utils.js';
import type { TypeName } from '../../../data/column-types.js';
import { storedDecimal } from '../../../data/decimals.js';
import { setField } from '../../../support/values.js';
import { decimalValue } from '../../cells/stored-decimal.js';
import { clockValue, dayValue, momentValue } from '../../cells/stored-time.js';
import type { FileColumn, ListType } from '../../input/partition.js';

export interface FieldCodec {
  readonly name?: string;
  readonly typeName: string;
  readonly size?: number;
  readonly symbols?: readonly string[];
  readonly types?: readonly FieldCodec[];
  readonly fields?: readonly { readonly type: FieldCodec }[];
  /** A record's fields, under the names that the file gives them. */
  readonly members?: readonly Field[];
  readonly itemsType?: FieldCodec;
  readonly valuesType?: FieldCodec;
  _read(tap: Tap): unknown;
}

export interface Field extends FileColumn {
  readonly codec: FieldCodec;
  readonly schema: Schema;
}

export interface SchemaNode {
  readonly type?: Schema;
  readonly logicalType?: string;
  readonly sqlType?: string;
  readonly scale?: number;
  readonly precision?: number;
  readonly size?: number;
  readonly symbols?: readonly string[];
  readonly items?: Schema;
  /** `originalName` is Millrace's own, for a column whose name Avro does not allow. */
  readonly fields?: readonly { readonly name: string; readonly originalName?: string; readonly type: Schema }[];
}

type Schema = string | SchemaNode | Schema[];
type Options = { registry: Record<string, FieldCodec> };

export const TICKS_PER_MILLISECOND: Record<string, number> = { millis: 1, micros: 1e3, nanos: 1e6 };
const PLAIN_TYPES = new Map<unknown, TypeName>(
  Object.entries({
    string: 'text',
    enum: 'text',
    int: 'int',
    long: 'bigint',
    float: 'float',
    double: 'float',
    boolean: 'bool',
  } as const),
);

/** avsc decodes through a double, which is exact for up to seven bytes. */
function readLong(tap: Tap): number | bigint {
  const start = tap.pos;
  const rough = tap.readLong();
  if (tap.pos - start <= 7) return rough;
  let zigzag = 0n;
  for (let at = tap.pos - 1; at >= start; at--) zigzag = (zigzag << 7n) | BigInt(tap.buf[at] & 0x7f);
  return (zigzag >> 1n) ^ -(zigzag & 1n);
}

/** Text that is not UTF-8 stays bytes, which `text()` refuses. */
function readString(tap: Tap): unknown {
  const start = tap.pos;
  const text = tap.readString();
  if (!text?.includes('\ufffd')) return text;
  const end = tap.pos;
  tap.pos = start;
  tap.skipLong();
  const bytes = tap.buf.subarray(tap.pos, end);
  tap.pos = end;
  return isUtf8(bytes) ? text : Uint8Array.from(bytes);
}

function logicalTypeOf(schema: SchemaNode): { type?: TypeName; value(stored: never): unknown } | undefined {
  const { logicalType = '', scale = 0 } = schema;
  if (logicalType === 'decimal') return { value: (stored: Uint8Array) => decimalValue(stored, scale) };
  if (logicalType === 'date') return { type: 'timestamp', value: dayValue };
  const [, kind, unit] = /^(?:local-)?(timestamp|time)-(millis|micros|nanos)$/.exec(logicalType) ?? [];
  const ticks = TICKS_PER_MILLISECOND[unit];
  if (kind === 'time') return { type: 'text', value: (stored: number) => clockValue(stored, ticks) };
  return kind ? { type: 'timestamp', value: (stored: number) => momentValue(stored, ticks) } : undefined;
}

/** A union with null has the type of its other branch. */
export function withoutNull(schema: Schema): string | SchemaNode | undefined {
  const branches = [schema].flat().filter((branch) => branch !== 'null');
  return branches.length === 1 ? (branches[0] as string | SchemaNode) : undefined;
}

function typeOf(given: Schema): TypeName | undefined {
  const schema = withoutNull(given);
  if (typeof schema !== 'object') return PLAIN_TYPES.get(schema);
  return (logicalTypeOf(schema) ?? { type: PLAIN_TYPES.get(schema.type) }).type;
}

function storedTypeOf(given: Schema): FileColumn['stored'] {
  const { logicalType, scale = 0, precision, items } = (withoutNull(given) ?? {}) as SchemaNode;
  if (logicalType === 'decimal') return storedDecimal(scale, precision);
  if (logicalType === 'date') return 'date';
  const item = items && storedTypeOf(items);
  return item ? { item } : undefined;
}

function listTypeOf(given: Schema): ListType | undefined {
  const schema = withoutNull(given);
  const item =
    typeof schema === 'object' && schema.items ? (typeOf(schema.items) ?? listTypeOf(schema.items)) : undefined;
  return item && { item };
}

function readerFor(schema: SchemaNode | Schema[], codec: FieldCodec): FieldCodec['_read'] {
  if (Array.isArray(schema)) {
    const branches = codec.types as FieldCodec[];
    return (tap) => branches[tap.readLong()]._read(tap);
  }
  const read = schema.type === 'long' ? readLong : schema.type === 'string' ? readString : codec._read.bind(codec);
  const logical = logicalTypeOf(schema);
  return logical ? (tap) => logical.value(read(tap) as never) : read;
}

function parse(schema: Schema, options: object): FieldCodec {
  return avsc.Type.forSchema(schema as avsc.Schema, options as never) as unknown as FieldCodec;
}

function amendRecord({ fields = [] }: SchemaNode, codec: FieldCodec): FieldCodec {
  const members = fields.map(({ name, originalName, type }, place) => ({
    name: originalName ?? name,
    type: typeOf(type),
    stored: storedTypeOf(type),
    list: listTypeOf(type),
    codec: (codec.fields ?? [])[place].type,
    schema: type,
  }));
  function read(tap: Tap): unknown {
    const record = {};
    for (const member of members) setField(record, member.name, member.codec._read(tap));
    return record;
  }
  return Object.create(codec, { _read: { value: read }, members: { value: members } });
}

/** A record can name itself, before it has been amended. */
function byReference(codec: FieldCodec, { registry }: Options): FieldCodec {
  const { name } = codec;
  if (!name) return codec;
  const read = (tap: Tap): unknown => registry[name]._read(tap);
  return Object.create(codec, { _read: { value: read }, members: { get: () => registry[name].members } });
}

/** Some writers let through names and defaults that avsc refuses, and reading needs neither. */
function withNumberedFields(record: SchemaNode): SchemaNode {
  const { fields = [] } = record;
  if (fields.some(({ name }) => typeof name !== 'string')) throw new Error('a field has no name');
  return { ...record, fields: fields.map(({ type }, place) => ({ name: `f${place}`, type })) };
}

export function fieldsOf(record: SchemaNode): readonly Field[] {
  let handed: Schema | undefined;
  function typeHook(given: Schema, options: Options): FieldCodec | undefined {
    // avsc calls the hook again for the schema that the hook hands it.
    if (given === handed) {
      handed = undefined;
      return undefined;
    }
    const schema = given === 'long' || given === 'string' ? { type: given } : given;
    const isRecord = typeof schema === 'object' && 'fields' in schema;
    handed = isRecord ? withNumberedFields(schema) : schema;
    const codec = parse(handed, options);
    if (typeof schema === 'string') return byReference(codec, options);
    const amended = isRecord
      ? amendRecord(schema, codec)
      : Object.create(codec, { _read: { value: readerFor(schema, codec) } });
    if (codec.name) options.registry[codec.name] = amended;
    return amended;
  }
  return parse(record, { typeHook, wrapUnions: true }).members as Field[];
}
