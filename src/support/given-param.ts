export type GivenItem = string | number | boolean;

/** A parameter's value as a caller gives it: text as on the command line, or the value itself. */
export type GivenParam = GivenItem | readonly GivenItem[];

/** A value is read by way of its text, so it must have one that says what it is. */
export function isGivenItem(value: unknown): boolean {
  if (typeof value !== 'object' || value === null)
    return ['string', 'number', 'boolean', 'bigint'].includes(typeof value);
  return !Array.isArray(value) && typeof value.toString === 'function' && value.toString !== Object.prototype.toString;
}

export function isGivenParam(value: unknown): boolean {
  return Array.isArray(value) ? value.every(isGivenParam) : isGivenItem(value);
}
