import { MAX_EXACT_POWER } from '../layout';
import { appendDigits, leadingDigits, loadDigits, MINUS, PLUS, powerOfTen } from './digits';

const LOWER_E: u8 = 101;

/** The upper half of a double's digits, so that products of halves are exact (Veltkamp's split). */
function upperHalf(value: f64): f64 {
  const scaled = value * 134217729;
  return scaled - (scaled - value);
}

/**
 * Divides a mantissa that is too long for a double, as most printed doubles have. The first quotient is corrected
 * by its exact remainder (Dekker's product). If that lands too close to a rounding boundary to call, it gives NaN.
 */
function divideLong(mantissa: u64, divisor: f64): f64 {
  const high = <f64>(<i64>(mantissa >> 11)) * 2048;
  const quotient = high / divisor;
  const product = quotient * divisor;
  const a = upperHalf(quotient);
  const b = upperHalf(divisor);
  const productError = a * b - product + a * (divisor - b) + (quotient - a) * b + (quotient - a) * (divisor - b);
  const correction = (high - product - productError + <f64>(<i32>(mantissa & 2047))) / divisor;
  const value = quotient + correction * (1 + 1e-12);
  return value === quotient + correction * (1 - 1e-12) ? value : NaN;
}

/** Whether `count` more digits would overflow 64 bits. */
function isFull(mantissa: u64, count: u32): bool {
  return mantissa >> 63 !== 0 || <f64>(<i64>mantissa) >= powerOfTen(19 - count);
}

/**
 * A decimal of up to 19 digits and a power of ten that is an exact double, correctly rounded. Anything else gives
 * NaN and is left to JavaScript, as does a `whole` number whose digits would be rounded. The byte at `end` is not
 * a digit.
 */
export function parseNumber(start: usize, end: usize, point: u8, whole: bool): f64 {
  const negative = load<u8>(start) === MINUS;
  const first = start + <usize>negative;
  let at = first;
  let mantissa: u64 = 0;
  let run: u32;
  do {
    const word = inline.always(loadDigits(at));
    run = inline.always(leadingDigits(word));
    if (inline.always(isFull(mantissa, run))) return NaN;
    mantissa = inline.always(appendDigits(mantissa, word, run));
    at += run;
  } while (run === 8);
  let digits = <i32>(at - first);
  let exponent = 0;

  if (at < end && load<u8>(at) === point) {
    do {
      const word = inline.always(loadDigits(at + 1));
      run = inline.always(leadingDigits(word));
      if (inline.always(isFull(mantissa, run))) return NaN;
      mantissa = inline.always(appendDigits(mantissa, word, run));
      at += run;
      exponent -= <i32>run;
    } while (run === 8);
    at++;
    digits -= exponent;
  }
  if (at < end) {
    if ((load<u8>(at++) | 32) !== LOWER_E) return NaN;
    const sign = load<u8>(at);
    if (sign === MINUS || sign === PLUS) at++;
    const word = loadDigits(at);
    run = leadingDigits(word);
    if (run === 0 || at + run !== end) return NaN;
    exponent += <i32>appendDigits(0, word, run) * (sign === MINUS ? -1 : 1);
  }
  if (digits === 0 || abs(exponent) > MAX_EXACT_POWER) return NaN;

  let value = <f64>(<i64>mantissa);
  if (mantissa >> 53) value = whole || exponent > 0 ? NaN : divideLong(mantissa, powerOfTen(-exponent));
  else if (exponent < 0) value /= inline.always(powerOfTen(-exponent));
  else if (exponent > 0) value *= powerOfTen(exponent);
  return reinterpret<f64>(reinterpret<u64>(value) | ((<u64>negative) << 63));
}
