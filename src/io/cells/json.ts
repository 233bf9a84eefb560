// JSON as values, with every digit of its whole numbers.
import { isUtf8 } from 'node:buffer';
import { MAX_DEPTH } from '../../data/plain-data.js';
import { asBuffer } from '../../support/bytes.js';
import { isNull, isRecord, setField } from '../../support/values.js';
import { jsonText } from './cell-text.js';
import { StoredTime } from './stored-time.js';
import { Unreadable } from './unreadable.js';

export const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^(-?\d{16,})(\.0+)?$/;
const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|\b(?:NaN|Infinity)\b/g;
const IN_JSON: Record<string, string> = { NaN: 'null', Infinity: '1e999' };

const TOO_DEEP = new Unreadable(`which is nested more than ${MAX_DEPTH} deep`);
const HAS_BYTES = new Unreadable('which has bytes that are not text in UTF-8');

/** Python writes NaN and Infinity, which JSON lacks. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(STRING_OR_NON_FINITE, (token) => IN_JSON[token] ?? token));
  }
}

/** What `parseJson` has thrown, without its copy of the text. */
export function syntaxProblem(error: unknown): string {
  return (error as Error).message.replace(/, .* is not valid JSON$/s, '');
}

/** Whether `JSON.parse` may have rounded an integer in this value. What lies too deep to be plain data does not count. */
export function mayBeRounded(value: unknown, depth = 0): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH * 2) return false;
  for (const item of Array.isArray(value) ? value : Object.values(value))
    if (mayBeRounded(item, depth + 1)) return true;
  return false;
}

function restore(rounded: unknown, spelt: unknown): unknown {
  if (!mayBeRounded(rounded)) return rounded;
  if (typeof rounded === 'number') return typeof spelt === 'string' ? BigInt(spelt) : rounded;
  const [inner, speltInner] = [rounded, spelt] as Record<string, unknown>[];
  for (const [key, value] of Object.entries(inner)) setField(inner, key, restore(value, speltInner[key]));
  return inner;
}

/** Turns the rounded integers in a parsed value into exact bigints, by parsing its text again with their digits quoted. */
export function restoreIntegers(value: unknown, text: string): unknown {
  return restore(value, parseJson(text.replace(STRING_OR_NUMBER, (token) => token.replace(LONG_INTEGER, '"$1"'))));
}

export function parseExactJson(text: string): unknown {
  const value = parseJson(text);
  return /\d{16}/.test(text) ? restoreIntegers(value, text) : value;
}

/** The value of JSON text, or an `Unreadable`. What is neither text nor bytes stays as it is. */
export function parseJsonCell(cell: unknown): unknown {
  const text = cell instanceof Uint8Array ? textOf(cell) : cell;
  if (typeof text !== 'string') return text;
  try {
    return parseExactJson(text);
  } catch (error) {
    return new Unreadable(`which is not JSON (${syntaxProblem(error)})`);
  }
}

function textOf(bytes: Uint8Array): string | Unreadable {
  return isUtf8(bytes) ? asBuffer(bytes).toString() : HAS_BYTES;
}

/**
 * A value as JSON would have it, whichever format it comes from, or an `Unreadable`. It is a copy, since a function may
 * change it, and rows can share the original.
 */
export function jsonValue(value: unknown, depth = 0): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value instanceof Unreadable) return value;
  if (isNull(value)) return null;
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (depth >= MAX_DEPTH) return TOO_DEEP;
  if (Array.isArray(value)) {
    const list = new Array<unknown>(value.length);
    for (let index = 0; index < list.length; index++) {
      list[index] = jsonValue(value[index], depth + 1);
      if (list[index] instanceof Unreadable) return list[index];
    }
    return list;
  }
  if (isRecord(value)) {
    const record: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      const item = jsonValue(value[key], depth + 1);
      if (item instanceof Unreadable) return item;
      setField(record, key, item);
    }
    return record;
  }
  if (value instanceof StoredTime) return value.text();
  return value instanceof Uint8Array ? textOf(value) : parseExactJson(jsonText(value));
}
