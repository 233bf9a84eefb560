// Random Parquet files with no lists, in every type and encoding, with values at the edges of the kernel's short cuts.
import { gzipSync } from 'node:zlib';
import { type ColumnSource, parquetWriteBuffer, type SchemaElement } from 'hyparquet-writer';
import type { Random } from '../../src/cli/commands/generate/random.js';
import type { TypeName } from '../../src/data/column-types.js';
import type { Zstd } from '../../src/io/archives/zstd.js';

interface Kind {
  readonly element: Omit<SchemaElement, 'name'>;
  /** What it may be declared as. The first is the likeliest. */
  readonly types: readonly TypeName[];
  /** An `odd` value may be one that the kernel leaves to JavaScript, or a bad cell. */
  value(random: Random, odd: boolean): unknown;
}

const EDGES = [2n ** 53n - 1n, 2n ** 53n, 1n - 2n ** 53n, -(2n ** 53n), 2n ** 63n - 1n, -(2n ** 63n), 0n, -1n];
const PIECES = ['', 'a', 'ab', '7', 'é', '😀', 'x'.repeat(70), 'abcabcabcabcabcabc'];

function integer(random: Random, mostBits: number): bigint {
  const bits = (BigInt(random.below(2 ** 32)) << 32n) | BigInt(random.below(2 ** 32));
  return BigInt.asIntN(random.between(1, mostBits), bits);
}

const int32: Kind['value'] = (random, odd) =>
  odd ? random.pick([2 ** 31 - 1, -(2 ** 31), 1 - 2 ** 31]) : Number(integer(random, 30));
const int64: Kind['value'] = (random, odd) => (odd ? random.pick(EDGES) : integer(random, 53));
const ticks: Kind['value'] = (random, odd) => (odd ? random.pick(EDGES) : integer(random, 63));
const real: Kind['value'] = (random, odd) =>
  odd ? random.pick([Number.NaN, -0, Infinity, 0.1, 2 ** 60]) : Number(integer(random, 20));

function bytes(random: Random, odd: boolean): Uint8Array {
  const text = Buffer.from(Array.from({ length: random.below(4) }, () => random.pick(PIECES)).join(''));
  return odd ? Buffer.concat([text, Buffer.of(random.pick([0xc3, 0xa9]))]) : text;
}

function longDecimal(width: number): Kind {
  const value: Kind['value'] = (random, odd) => {
    const digits = BigInt.asUintN(width * 8, odd ? random.pick(EDGES) * 256n : integer(random, 53));
    return Buffer.from(digits.toString(16).padStart(width * 2, '0'), 'hex');
  };
  const logical_type = { type: 'DECIMAL', precision: 38, scale: width % 4 } as const;
  return {
    element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: width, logical_type },
    types: ['float', 'int', 'decimal(2)'],
    value,
  };
}

const NUMBERS = ['int', 'float', 'bigint', 'text', 'json', 'decimal(2)'] as const;
const TIMES = ['timestamp', 'text', 'json', 'date'] as const;
const DECIMALS = ['float', 'text', 'decimal(1)', 'decimal(2)', 'decimal(30)'] as const;
const DECIMAL = { type: 'DECIMAL', precision: 18, scale: 2 } as const;

const KINDS: readonly Kind[] = [
  { element: { type: 'BOOLEAN' }, types: ['bool', 'int'], value: (random) => random.chance(0.5) },
  { element: { type: 'INT32' }, types: NUMBERS, value: int32 },
  { element: { type: 'INT64' }, types: NUMBERS, value: int64 },
  ...([32, 64] as const).map((bitWidth): Kind => {
    const logical_type = { type: 'INTEGER', bitWidth, isSigned: false } as const;
    const value: Kind['value'] = (random, odd) => {
      const whole = odd
        ? BigInt.asUintN(bitWidth, random.pick(EDGES))
        : BigInt.asUintN(Math.min(bitWidth, 53), integer(random, 53));
      return bitWidth === 32 ? Number(whole) : whole;
    };
    return { element: { type: `INT${bitWidth}`, logical_type }, types: NUMBERS, value };
  }),
  { element: { type: 'FLOAT' }, types: ['float', 'int'], value: real },
  { element: { type: 'DOUBLE' }, types: ['float', 'int', 'decimal(2)'], value: real },
  { element: { type: 'INT32', logical_type: DECIMAL }, types: DECIMALS, value: int32 },
  { element: { type: 'INT64', logical_type: DECIMAL }, types: DECIMALS, value: int64 },
  ...[3, 8, 9, 16, 17].map(longDecimal),
  { element: { type: 'INT32', logical_type: { type: 'DATE' } }, types: TIMES, value: int32 },
  ...(['MILLIS', 'MICROS', 'NANOS'] as const).map((unit): Kind => {
    const logical_type = { type: 'TIMESTAMP', unit, isAdjustedToUTC: true } as const;
    return { element: { type: 'INT64', logical_type }, types: TIMES, value: ticks };
  }),
  ...Array.from({ length: 4 }, (): Kind => {
    return {
      element: { type: 'BYTE_ARRAY', logical_type: { type: 'STRING' } },
      types: ['text', 'text', 'json'],
      value: bytes,
    };
  }),
];

const ENCODINGS: Record<string, ColumnSource['encoding'][]> = {
  BOOLEAN: ['PLAIN', 'RLE'],
  INT32: ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT'],
  INT64: ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT'],
  FLOAT: ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'],
  DOUBLE: ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'],
  BYTE_ARRAY: ['PLAIN', 'RLE_DICTIONARY', 'DELTA_LENGTH_BYTE_ARRAY', 'DELTA_BYTE_ARRAY'],
  FIXED_LEN_BYTE_ARRAY: ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'],
};

export interface RandomColumn {
  readonly element: SchemaElement;
  /** The names of the structs around it, and then its own. */
  readonly path: readonly string[];
  readonly type: TypeName;
  readonly nullable: boolean;
}

/** Values and nulls come in runs, and are drawn from a pool, so that there is something for each encoding to find. */
function randomValues(random: Random, kind: Kind, rows: number, nulls: number): unknown[] {
  const odd = random.pick([0, 0, 0, 0.01, 0.2]);
  const pool = Array.from({ length: 2 ** random.below(11) }, () => kind.value(random, random.chance(odd)));
  const change = random.pick([1, 1, 0.2, 0.02]);
  let value: unknown;
  return Array.from({ length: rows }, (_, row) => {
    if (row === 0 || random.chance(change)) value = random.chance(nulls) ? null : random.pick(pool);
    return value;
  });
}

/** Puts a value inside structs. A null stands in place of any optional one of the fields, the last being its own. */
function nested(random: Random, value: unknown, [field, ...inner]: readonly SchemaElement[]): unknown {
  const mayWait = inner.some(({ repetition_type }) => repetition_type === 'OPTIONAL') && random.chance(0.5);
  if (inner.length === 0 || (value === null && field.repetition_type === 'OPTIONAL' && !mayWait)) return value;
  return { [inner[0].name]: nested(random, value, inner) };
}

export function randomParquet(random: Random, zstd: Zstd): { bytes: Buffer; columns: RandomColumn[] } {
  const rows = random.pick([1, 9, 100, 700, 3000]) + random.below(8);
  const made = Array.from({ length: random.between(1, 3) }, (_, index) => {
    const kind = random.pick(KINDS);
    const nulls = random.pick([undefined, 0, 0.01, 0.5, 1]);
    const depth = random.pick([0, 0, 0, 1, 2, 4, 9]);
    const optional = random.below(depth + 1);
    const fields = Array.from({ length: depth + 1 }, (_, level): SchemaElement => {
      const isOptional = nulls !== undefined && (level === optional || random.chance(0.8));
      const details = level === depth ? kind.element : { num_children: 1 };
      return { ...details, name: `c${index}`, repetition_type: isOptional ? 'OPTIONAL' : 'REQUIRED' };
    });
    return {
      fields,
      element: fields[depth],
      path: fields.map(({ name }) => name),
      type: random.chance(0.6) ? kind.types[0] : random.pick(kind.types),
      nullable: random.chance(nulls ? 0.9 : 0.5),
      data: randomValues(random, kind, rows, nulls ?? 0).map((value) => nested(random, value, fields)),
      encoding: random.pick(ENCODINGS[kind.element.type as string]),
    };
  });
  const file = parquetWriteBuffer({
    columnData: made.map(({ element, data, encoding }) => ({ name: element.name, data, encoding })),
    schema: [{ name: 'root', num_children: made.length }, ...made.flatMap(({ fields }) => fields)],
    codec: random.pick(['SNAPPY', 'SNAPPY', 'UNCOMPRESSED', 'UNCOMPRESSED', 'GZIP', 'ZSTD'] as const),
    compressors: { GZIP: (plain) => gzipSync(plain), ZSTD: zstd.compress },
    rowGroupSize: random.pick([rows, rows, Math.ceil(rows / 5)]),
    pageSize: random.pick([64, 1000, 100_000]),
  });
  return { bytes: Buffer.from(file), columns: made };
}
