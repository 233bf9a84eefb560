// Detects a file's decimal mark and the order of its dates from values that can be read only one way.
import { MillraceError } from '../../support/errors.js';
import { quoted } from '../../support/wording.js';
import { YEAR_LAST } from './dates.js';
import { isAmbiguous } from './numbers.js';

/** A value from the top of a file, and where it stands. */
export interface SampledCell {
  readonly text: string;
  readonly column: string;
  where(): string;
}

function ambiguity(cell: SampledCell, advice: string): MillraceError {
  return new MillraceError(
    'data',
    `${cell.where()}: column ${quoted(cell.column)} holds ${quoted(cell.text)}, and ${advice}.`,
  );
}

const MARKED = /^[-+]?\d*[.,]\d+(e[-+]?\d+)?$/i;

export function showsDecimalMark({ text }: SampledCell): boolean {
  return MARKED.test(text) && !isAmbiguous(text);
}

/** `pointsInDoubt` is for files from places where a point can separate thousands. */
export function detectDecimal(cells: readonly SampledCell[], pointsInDoubt: boolean): '.' | ',' | undefined {
  const marked = cells.filter(({ text }) => MARKED.test(text));
  const clear = marked.filter(showsDecimalMark);
  const commas = clear.filter(({ text }) => text.includes(',')).length;
  if (clear.length > 0) return commas * 2 > clear.length ? ',' : '.';
  const doubtful = marked.find(({ text }) => pointsInDoubt || text.includes(','));
  if (!doubtful) return marked.length > 0 ? '.' : undefined;
  const mark = doubtful.text.includes(',') ? ',' : '.';
  throw ambiguity(
    doubtful,
    `nothing shows whether "${mark}" marks decimals or thousands. If it marks decimals, pass --decimal "${mark}"`,
  );
}

export function orderShownBy(text: string): 'day-first' | 'month-first' | undefined {
  const parts = YEAR_LAST.exec(text)?.groups;
  if (!parts || Number(parts.first) > 12 === Number(parts.other) > 12) return undefined;
  return Number(parts.first) > 12 ? 'day-first' : 'month-first';
}

/** `searchRest` looks through the whole file, and is called only if its top has dates that leave the order open. */
export async function detectDateOrder(
  cells: readonly SampledCell[],
  searchRest: () => Promise<string | undefined>,
): Promise<string | undefined> {
  const dates = cells.filter(({ text }) => YEAR_LAST.test(text));
  if (dates.length === 0) return undefined;
  const order = dates.map(({ text }) => orderShownBy(text)).find(Boolean) ?? (await searchRest());
  const doubtful = dates.find(({ text }) => !/^0?(\d+)\D0?\1\D/.test(text));
  if (order || !doubtful) return order;
  throw ambiguity(
    doubtful,
    'no date in the file shows whether the day or the month comes first. Pass --date-format day-first or month-first',
  );
}
