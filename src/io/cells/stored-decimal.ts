// The decimals of Parquet and Avro, as values that a converter takes.
import { asBuffer } from '../../support/bytes.js';
import { unitsText } from './decimals.js';

function fromTwosComplement(bytes: Uint8Array): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${asBuffer(bytes).toString('hex')}`));
}

/** A number where a double keeps all the digits, and otherwise a bigint or the digits as text. */
export function decimalValue(stored: number | bigint | Uint8Array, scale: number): number | bigint | string {
  const unscaled = stored instanceof Uint8Array ? fromTwosComplement(stored) : BigInt(stored);
  const digits = String(unscaled < 0n ? -unscaled : unscaled);
  if (scale === 0) return digits.length <= 15 ? Number(unscaled) : unscaled;
  if (digits.replace(/0+$/, '').length <= 15 && digits.length - scale <= 15) return Number(`${unscaled}e-${scale}`);
  return unitsText(unscaled, scale);
}
