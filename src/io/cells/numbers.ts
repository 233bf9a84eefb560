import { type Locale, Unreadable } from './unreadable.js';

const DECIMAL = /^([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?$/i;
const INFINITY = /^([-+]?)inf(inity)?$/i;
const GROUPED = /^[-+]?\d{1,3}([.,' \u00a0\u202f]\d{3})+([.,]\d+)?$/;
const MAX_BIGINT_DIGITS = 10_000;

export const NOT_WHOLE = new Unreadable(
  'which is not a whole number. If fractions are expected, declare it as float()',
);
export const TOO_LARGE = new Unreadable(
  'which is too large for int() to hold exactly. Declare it as bigint() or text()',
);

/** Whether the one mark in a number could equally be a decimal mark or a thousands separator, as in `1,234`. */
export function isAmbiguous(text: string): boolean {
  return /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

function withPoint(cell: string, { decimal }: Locale): string | undefined {
  // Some locales write a true minus sign.
  const text = cell.replace('\u2212', '-');
  if (decimal === ',') return text.includes('.') ? undefined : text.replace(',', '.');
  return decimal === undefined && !isAmbiguous(text) ? text.replace(',', '.') : text;
}

function whyNot(text: string, { decimal = '.' }: Locale): Unreadable {
  const other = decimal === ',' ? '.' : ',';
  if (/^[-+]?\d*[.,]\d+$/.test(text)) {
    const mark = other === ',' ? 'comma' : 'point';
    return new Unreadable(`which has a ${mark}. If that is the file's decimal mark, pass --decimal "${other}"`);
  }
  if (GROUPED.test(text)) return new Unreadable('which has thousands separators. Save the file without them');
  return new Unreadable('which is not a number');
}

export function parseFloatCell(text: string, locale: Locale): number | Unreadable {
  const plain = withPoint(text, locale);
  if (plain !== undefined && DECIMAL.test(plain)) return Number(plain);
  const infinity = INFINITY.exec(text);
  return infinity ? (infinity[1] === '-' ? -Infinity : Infinity) : whyNot(text, locale);
}

/** A number's sign, its digits as far as `places` decimals, and the rest of them. */
export function splitDigits(text: string, places: number, locale: Locale): [string, string, string] | Unreadable {
  const match = DECIMAL.exec(withPoint(text, locale) ?? '');
  if (!match) return whyNot(text, locale);
  const [, sign, whole, fraction, exponent = '0'] = match;
  const digits = whole + fraction;
  const length = whole.length + Number(exponent) + places;
  if (length > MAX_BIGINT_DIGITS) return new Unreadable(`which has more than ${MAX_BIGINT_DIGITS} digits`);
  if (length < 0) return [sign, '0', `0${digits}`];
  return [sign, `0${digits.slice(0, length).padEnd(length, '0')}`, digits.slice(length)];
}

/** Works on the digits, so that nothing is rounded on the way. */
export function parseBigintCell(text: string, locale: Locale): bigint | Unreadable {
  const digits = splitDigits(text, 0, locale);
  if (digits instanceof Unreadable) return digits;
  const [sign, whole, fraction] = digits;
  return /[1-9]/.test(fraction) ? NOT_WHOLE : BigInt(sign + whole);
}

/** The cell times 10^`places`, rounded down. It must be one that `parseFloatCell` reads as finite and not zero. */
export function floorOfScaled(text: string, places: number, locale: Locale): bigint {
  const [, sign, whole, fraction, exponent = '0'] = DECIMAL.exec(withPoint(text, locale) ?? '') as RegExpExecArray;
  const digits = whole + fraction;
  const length = Math.max(whole.length + Number(exponent) + places, 0);
  const size = BigInt(digits.slice(0, length).padEnd(length, '0'));
  return sign === '-' ? -size - (/[1-9]/.test(digits.slice(length)) ? 1n : 0n) : size;
}

export function toSafeInteger(value: bigint): number | Unreadable {
  return Number.isSafeInteger(Number(value)) ? Number(value) : TOO_LARGE;
}

export function parseIntCell(text: string, locale: Locale): number | Unreadable {
  const value = parseBigintCell(text, locale);
  return value instanceof Unreadable ? value : toSafeInteger(value);
}
