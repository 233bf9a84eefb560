// Unix time is read from its digits. As a double, 1704067199.999999999 would already be the next second.
import type { TimeUnit } from '../../data/column-types.js';
import { ticksToTime } from '../../data/time.js';
import { floorOfScaled, parseFloatCell } from './numbers.js';
import { type Locale, Unreadable } from './unreadable.js';

/** The decimal places from each unit down to nanoseconds. */
export const UNIT_PLACES: Record<TimeUnit, number> = { seconds: 9, milliseconds: 6, microseconds: 3 };

/** Past all that 64 bits of microseconds count, which the kernel rounds down in an Avro file. */
const MAX_COUNTED = 1e16;

function roughTime(value: number, unit: TimeUnit): number {
  return unit === 'seconds' ? value * 1000 : unit === 'microseconds' ? value / 1000 : value;
}

export function parseUnixTime(text: string, unit: TimeUnit, locale: Locale): number | Unreadable {
  const number = parseFloatCell(text, locale);
  if (number instanceof Unreadable) return number;
  const rough = roughTime(number, unit);
  if (rough === 0 || Math.abs(rough) > MAX_COUNTED) return rough;
  return ticksToTime(floorOfScaled(text, UNIT_PLACES[unit], locale), 1e6);
}

/** A double stands for its shortest digits, so 1700000000.123 is not a shade before that. */
export function unixTime(value: number | bigint, unit: TimeUnit): number | Unreadable {
  const number = Number(value);
  if (!Number.isSafeInteger(number)) return parseUnixTime(String(value), unit, { decimal: '.' });
  return unit === 'microseconds' ? ticksToTime(number, 1000) : roughTime(number, unit);
}
