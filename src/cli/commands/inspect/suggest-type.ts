// Suggests how to declare a column, from a sample of its values. Where a type would lose something, it is text.

import type { TypeName } from '../../../data/column-types.js';
import { converterFor, isNullWord } from '../../../io/cells/converter.js';
import { INFINITE_TIME } from '../../../io/cells/dates.js';
import { isAmbiguous } from '../../../io/cells/numbers.js';
import { type Locale, Unreadable } from '../../../io/cells/unreadable.js';

export interface Suggestion {
  readonly type: TypeName;
  readonly nullable: boolean;
}

/** A leading zero or plus belongs to a code or a telephone number. */
const CODE = /^(-?0\d|\+\d+$)/;

function fitsAll(texts: readonly string[], type: TypeName, locale: Locale): boolean {
  const convert = converterFor({ type, nullable: false, aliases: [] }, locale);
  return texts.every((text) => !(convert(text) instanceof Unreadable));
}

/** What passes 64 bits is taken for an id. */
function integerType(integers: readonly bigint[]): TypeName {
  if (integers.every((integer) => Number.isSafeInteger(Number(integer)))) return 'int';
  return integers.every((integer) => BigInt.asIntN(64, integer) === integer) ? 'bigint' : 'text';
}

function areDates(texts: readonly string[], { dateFormat }: Locale): boolean {
  if (texts.every((text) => INFINITE_TIME.test(text))) return false;
  const formats = dateFormat ? [dateFormat] : ['day-first', 'month-first'];
  return formats.some((format) => fitsAll(texts, 'timestamp', { dateFormat: format }));
}

function typeOfCells(texts: readonly string[], locale: Locale): TypeName {
  if (texts.every((text) => /^(true|false|yes|no)$/i.test(text))) return 'bool';
  if (areDates(texts, locale)) return 'timestamp';
  if (texts.some((text) => CODE.test(text))) return 'text';
  const integers = texts.filter((text) => /^-?\d+$/.test(text)).map(BigInt);
  const whole = integerType(integers);
  if (integers.length === texts.length) return whole;
  if (whole !== 'int') return 'text';
  const commaIsClear = texts.some((text) => text.includes(',') && !isAmbiguous(text));
  return fitsAll(texts, 'float', { decimal: locale.decimal ?? (commaIsClear ? ',' : '.') }) ? 'float' : 'text';
}

/** For the cells of a delimited file. */
export function suggestForCells(cells: readonly (string | null)[], locale: Locale): Suggestion {
  const texts = cells.map((cell) => cell?.trim() ?? '').filter((text) => !isNullWord(text));
  const type = texts.length === 0 ? 'text' : typeOfCells(texts, locale);
  const nullable = type === 'text' ? cells.some((cell) => !cell) : texts.length < cells.length;
  return { type, nullable: nullable || cells.length === 0 };
}

function typeOfValues(values: readonly unknown[], stored: TypeName | undefined, locale: Locale): TypeName {
  if (values.length === 0 || (stored && stored !== 'bigint' && stored !== 'text')) return stored ?? 'text';
  if (values.every((value) => typeof value === 'bigint' || Number.isSafeInteger(value)))
    return integerType((values as (number | bigint)[]).map(BigInt));
  if (values.every((value) => typeof value === 'number')) return 'float';
  if (values.every((value) => typeof value === 'boolean')) return 'bool';
  return values.every((value) => typeof value === 'string') && areDates(values, locale) ? 'timestamp' : 'text';
}

/** For a format whose values have types. A number in quotes was meant as text, but JSON has no other way for a date. */
export function suggestForValues(values: readonly unknown[], stored: TypeName | undefined, locale: Locale): Suggestion {
  const present = values.filter((value) => value !== null);
  return { type: typeOfValues(present, stored, locale), nullable: present.length < Math.max(values.length, 1) };
}
