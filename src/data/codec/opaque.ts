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
  /** A list with holes or named properties: its length, and then its entries as an object has them. */
  sparseList: 11,
  /** An object with no prototype. */
  bareObject: 12,
  buffer: 13,
  /** An object that came earlier in the same cell, by its number in the order in which the objects begin. */
  reference: 14,
} as const;
