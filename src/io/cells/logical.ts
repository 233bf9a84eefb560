// The logical types that Parquet and Avro share, as values that a converter takes.

import { asBuffer } from '../../support/bytes.js';
import { DAY } from '../../support/units.js';
import { timestampText } from './timestamp-text.js';

/** A date that keeps fractions of a millisecond. */
class Moment extends Date {
  constructor(private readonly time: number) {
    super(time);
  }

  override getTime(): number {
    return this.time;
  }

  override toISOString(): string {
    return timestampText(this.time);
  }
}

class Day extends Moment {
  override toISOString(): string {
    return super.toISOString().split('T')[0];
  }
}

export function dayValue(days: number): Date {
  return new Day(days * DAY);
}

/** Whole milliseconds and their fraction are found apart, as they are for text, so both give the same double. */
export function ticksToTime(ticks: number | bigint, perMillisecond: number): number {
  if (typeof ticks === 'number') {
    const whole = Math.floor(ticks / perMillisecond);
    return whole + (ticks - whole * perMillisecond) / perMillisecond;
  }
  const unit = BigInt(perMillisecond);
  const rest = ((ticks % unit) + unit) % unit;
  return Number((ticks - rest) / unit) + Number(rest) / perMillisecond;
}

export function momentValue(ticks: number | bigint, perMillisecond: number): Date {
  return new Moment(ticksToTime(ticks, perMillisecond));
}

/** A time of day is text, such as `13:05:00.000`. */
export function clockValue(ticks: number | bigint, perMillisecond: number): string {
  return timestampText(ticksToTime(ticks, perMillisecond)).slice(11, -1);
}

function fromTwosComplement(bytes: Uint8Array): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${asBuffer(bytes).toString('hex')}`));
}

/** A number where a double keeps all the digits, and otherwise a bigint or the digits as text. */
export function decimalValue(stored: number | bigint | Uint8Array, scale: number): number | bigint | string {
  const unscaled = stored instanceof Uint8Array ? fromTwosComplement(stored) : BigInt(stored);
  const digits = String(unscaled < 0n ? -unscaled : unscaled);
  if (scale === 0) return digits.length <= 15 ? Number(unscaled) : unscaled;
  if (digits.replace(/0+$/, '').length <= 15 && digits.length - scale <= 15) return Number(`${unscaled}e-${scale}`);
  const padded = digits.padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}
