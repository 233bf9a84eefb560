// What plain data is, and when two values are the same, equal as keys, or in order. It shares no code with the engine.
import { assume, Loose, Refused } from './verdicts.js';

export type Row = Record<string, unknown>;

const PLAIN_PROTOTYPES = [Object, Array, Map, Set, Date].map(({ prototype }): unknown => prototype);

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isNull(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value instanceof Date ? value.getTime() : value);
}

function entriesOf(value: object): [unknown, unknown][] {
  return value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
}

/** Whether `test` holds of the value or of anything within it. It is also told of a part that contains itself. */
function contains(value: unknown, test: (part: unknown, isCycle: boolean) => boolean, above: unknown[] = []): boolean {
  if (test(value, above.includes(value))) return true;
  if (!isObject(value) || above.includes(value)) return false;
  return entriesOf(value).some((entry) => entry.some((part) => contains(part, test, [...above, value])));
}

export function isCyclic(value: unknown): boolean {
  return contains(value, (_, isCycle) => isCycle);
}

export function isPlain(value: unknown): boolean {
  return !contains(value, (part) => {
    if (!isObject(part)) return typeof part === 'function' || typeof part === 'symbol';
    return !ArrayBuffer.isView(part) && ![null, ...PLAIN_PROTOTYPES].includes(Object.getPrototypeOf(part));
  });
}

/** A text that tells apart any two values that a function could. */
export function show(value: unknown, above: unknown[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Loose) return value.description;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (above.includes(value)) return `cycle(${above.length - above.indexOf(value)})`;
  const parts = entriesOf(value).map((entry) => entry.map((part) => show(part, [...above, value])).join(': '));
  // What comes from two cells may or may not be one object, so only the fields that `twins()` makes are asked.
  if ('twin' in value && 'otherTwin' in value && value.twin === value.otherTwin) parts.push('shared');
  const kind = Object.getPrototypeOf(value)?.constructor.name ?? 'NullPrototype';
  return `${kind}${Array.isArray(value) ? `(${value.length})` : ''}{${parts.join(', ')}}`;
}

/** The same for a row. Neither the order of its columns counts, nor whether it lists those that are null. */
export function showRow(row: Row): string {
  const cells = Object.entries(row).filter(([, value]) => value !== null);
  return `{ ${cells
    .map(([name, value]) => `${JSON.stringify(name)}: ${show(value)}`)
    .sort()
    .join(', ')} }`;
}

/** A text that two values share if they are equal as keys. */
export function keyText(value: unknown): string {
  if (isCyclic(value)) throw new Refused(/contains itself/);
  if (isNull(value)) return 'null';
  if (typeof value === 'number' || value instanceof Date) return String(Number(value));
  if (!isObject(value)) return show(value);
  if (Array.isArray(value)) return `[${Array.from(value, keyText)}]`;
  const kind = value instanceof Map || value instanceof Set || ArrayBuffer.isView(value) ? value.constructor.name : '';
  return `${kind}{${entriesOf(value)
    .map((entry) => entry.map(keyText).join(':'))
    .sort()}}`;
}

/** A value as the key of its group. */
export function asKey(value: unknown): unknown {
  return value === 0 ? 0 : value;
}

/** In the order in which they sort. */
const KINDS = ['number', 'string', 'boolean', 'bigint', 'list', 'object'] as const;
export type Kind = (typeof KINDS)[number];

export function kindOf(value: unknown): Kind {
  return value instanceof Date ? 'number' : Array.isArray(value) ? 'list' : (typeof value as Kind);
}

export function checkSortable(value: unknown): void {
  assume(!isCyclic(value) && !contains(value, ArrayBuffer.isView), 'only arrays sort as lists');
  if (contains(value, (part) => part !== null && kindOf(part) === 'object')) throw new Refused(/sort|order|compare/);
}

/** Rising, with nulls last. */
export function compare(a: unknown, b: unknown): number {
  if (isNull(a) || isNull(b)) return Number(isNull(a)) - Number(isNull(b));
  if (kindOf(a) !== kindOf(b)) return KINDS.indexOf(kindOf(a)) - KINDS.indexOf(kindOf(b));
  if (!Array.isArray(a) || !Array.isArray(b))
    return (a as number) < (b as number) ? -1 : Number((a as number) > (b as number));
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const order = compare(a[index], b[index]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
