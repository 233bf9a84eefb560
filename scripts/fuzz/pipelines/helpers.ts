// The helpers that the functions of a random job call, and the awkward values that they give.
import { ANY_ORDER } from './table.js';
import { type Row, show, showRow } from './values.js';

function hash(text: string): number {
  let state = 0;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x9e3779b1) >>> 1;
  return state >>> 8;
}

export const HELPERS = {
  show: (value: unknown): string => show(value),
  /** One of the options, by every detail of `value`. A value that was changed on its way thus changes what follows. */
  choose: (value: unknown, options: unknown[]): unknown => options[hash(show(value)) % options.length],
  digest: (row: Row): number => hash(showRow(row)) % 1000,
  number: (value: unknown): number => (typeof value === 'number' || value instanceof Date ? Number(value) : Number.NaN),
  same: (value: unknown): unknown => value,
  get: (row: Row, column: string): unknown => row[column],
  sorted: (rows: Row[] & { [ANY_ORDER]?: Row[] }): Row[] =>
    (rows[ANY_ORDER] ?? rows)
      .map((row) => ({ row, text: showRow(row) }))
      .sort((a, b) => (a.text < b.text ? -1 : 1))
      .map(({ row }) => row),
  twins: (value: unknown): object => ({ twin: value, otherTwin: value }),
  cyclic: (value: object): object => Object.assign(value, { self: value }),
  bare: (fields: object): object => Object.assign(Object.create(null), fields),
};

const NULLS = ['null', 'undefined', 'NaN', 'new Date(NaN)'];
const TIMES = ['0', '1', '-1', '1.5', '86400000', 'new Date(0)', 'new Date(1)', 'new Date(-1)', 'new Date(86400000)'];
const NUMBERS = ['0', '-0', '1', '2', '-3', '0.25', '2 ** 31', '-(2 ** 31) - 1'];
const EXTREMES = ['0.1', '1 / 3', '2 ** 53', '1e21', '1e-7', '5e-324', '1.7e308', '-1.7e308', 'Infinity', '-Infinity'];
const TEXTS = [
  '',
  ' ',
  '1',
  'a',
  'a b',
  'A',
  'a\0',
  'null',
  'true',
  'é',
  '😀',
  '\uffff',
  '\ud83d',
  'a,"b"\n',
  '\ufeffa',
  'long '.repeat(9),
];
const BIGINTS = ['0n', '1n', '-1n', '255n', '2n ** 63n', '-(10n ** 30n)'];
const LISTS = [
  '[]',
  '[0]',
  '[-0]',
  '[1]',
  '[new Date(1)]',
  '[1, 2]',
  '[1, null]',
  '[1, NaN]',
  '[1, undefined]',
  '[1, ,]',
  '[, 1]',
  '["1"]',
  '[[1], 2]',
  '[[1, 2]]',
  '[1n, true]',
];
const VECTORS = ['[1, 2]', '[-0, 0.25]', '[Infinity, 0.1]', 'Float64Array.of(-0, NaN)', 'Int16Array.of(-1, 7)'];
const OBJECTS = [
  ...['({})', '({ a: 1, b: 2 })', '({ b: 2, a: 1 })', 'bare({ a: 1, b: 2 })', '({ a: null })', '({ a: undefined })'],
  ...['({ a: -0 })', '({ a: new Date(0) })', '({ a: new Date(NaN) })', '({ ["__proto__"]: 1n })', 'twins([1])'],
  ...['new Map([[1, "a"], ["b", [2]]])', 'new Map([["b", [2]], [1, "a"]])', 'new Set([1, "1"])', 'new Set(["1", 1])'],
  ...[
    'Buffer.from("ab")',
    '({ a: Buffer.from([255]) })',
    'Uint8Array.of(1, 2, 3).subarray(1)',
    'BigInt64Array.of(-1n)',
  ],
  ...['Object.assign([7], { extra: 1 })', 'cyclic({})'],
];
const NOT_PLAIN = [
  'new URL("file:///a")',
  '/a/',
  '(() => 1)',
  'Symbol.iterator',
  '[new (class Point {})()]',
  'new (class Cache extends Map {})()',
];

const SCALARS = [
  ...TIMES,
  ...NUMBERS,
  ...EXTREMES,
  ...TEXTS.map((text) => JSON.stringify(text)),
  ...BIGINTS,
  'true',
  'false',
];

/** As source. A column's values come from one family, so that steps which need one kind can take it, and keys meet. */
export const FAMILIES: string[][] = [
  TIMES,
  NUMBERS,
  [...NUMBERS, ...EXTREMES],
  TEXTS.map((text) => JSON.stringify(text)),
  BIGINTS,
  ['0', '-0', 'new Date(0)', '0n', '"0"', 'false', '[0]'],
  SCALARS,
  LISTS,
  VECTORS,
  VECTORS.slice(0, 2),
  OBJECTS,
  [...SCALARS, ...LISTS, ...OBJECTS, ...NOT_PLAIN],
].map((family) => [...family, ...NULLS.slice(0, Math.ceil(family.length / 4))]);

/** For columns that steps add. */
export const NAMES = ['a', 'b', 'c', 'd', 'e', 'key', 'time', 'length', 'a "b"', '7', 'constructor', '__proto__'];
