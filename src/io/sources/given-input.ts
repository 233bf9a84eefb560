/** Rows that a program gives as an input. */
export type GivenRows = Iterable<object> | AsyncIterable<object>;

/** A list that starts with text is one of paths. An empty one has no rows. */
export function isGivenRows(given: unknown): given is GivenRows {
  if (Array.isArray(given)) return given.length === 0 || typeof given[0] === 'object';
  if (typeof given !== 'object' || given === null || given instanceof Map || ArrayBuffer.isView(given)) return false;
  return Symbol.iterator in given || Symbol.asyncIterator in given;
}
