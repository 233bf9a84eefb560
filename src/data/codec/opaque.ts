/** The first byte of an opaque cell's payload. Lists, objects, maps and sets go on with cells, to its end. */
export const Opaque = {
  false: 0,
  true: 1,
  bigint: 2,
  date: 3,
  list: 4,
  object: 5,
  map: 6,
  set: 7,
  typedArray: 8,
  /** The next two occur only inside other values: at the top of a column, both are null. */
  nan: 9,
  undefined: 10,
} as const;

export const TYPED_ARRAYS = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
] as const;
