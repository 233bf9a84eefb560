// Checks options. They are named as flags, so that the command line and `runJob` refuse them in the same words.

import { MillraceError } from './errors.js';
import { formatSize, parseDuration, parseSize } from './units.js';
import { listed, quoted } from './wording.js';

export function wrongOption(flag: string, value: unknown, needed: string): MillraceError {
  return new MillraceError('usage', `--${flag} cannot be ${quoted(String(value))}. It needs ${needed}.`);
}

export function wholeNumber(flag: string, value: unknown, min: number, max = Number.MAX_SAFE_INTEGER): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value.replaceAll('_', '')) : value;
  if (Number.isInteger(number) && (number as number) >= min && (number as number) <= max) return number as number;
  throw wrongOption(flag, value, `a whole number from ${min}${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ''}`);
}

export function size(flag: string, value: number | string, max: number): number {
  const bytes = typeof value === 'string' ? parseSize(value) : value;
  if (bytes !== undefined && Number.isInteger(bytes) && bytes >= 1 && bytes <= max) return bytes;
  throw wrongOption(flag, value, `a size such as 16MiB${max < Infinity ? `, up to ${formatSize(max)}` : ''}`);
}

export function oneOf(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) throw wrongOption(flag, value, `one of ${listed(choices)}`);
}

export function duration(flag: string, value: number | string): number {
  const milliseconds = typeof value === 'string' ? parseDuration(/^[\d.]+$/.test(value) ? `${value}s` : value) : value;
  if (milliseconds !== undefined && milliseconds > 0 && milliseconds < 2 ** 31) return milliseconds;
  throw wrongOption(flag, value, 'a duration such as 30s or 5m');
}
