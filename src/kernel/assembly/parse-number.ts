import { appendDigits, leadingDigits, loadDigits, MAX_EXACT_POWER, MINUS, PLUS, powerOfTen } from './digits';

const LOWER_E: u8 = 101;

/**
 * A decimal whose digits and power of ten are both exact doubles, so that one division or multiplication
 * rounds it correctly. Anything else gives NaN and is left to JavaScript. The byte at `end` is not a digit.
 */
export function parseNumber(start: usize, end: usize, point: u8): f64 {
  const negative = load<u8>(start) === MINUS;
  const first = start + <usize>negative;
  let at = first;
  let mantissa: u64 = 0;
  let run: u32;
  do {
    const word = inline.always(loadDigits(at));
    run = inline.always(leadingDigits(word));
    mantissa = inline.always(appendDigits(mantissa, word, run));
    at += run;
  } while (run === 8);
  let digits = <i32>(at - first);
  let exponent = 0;

  if (at < end && load<u8>(at) === point) {
    do {
      const word = inline.always(loadDigits(at + 1));
      run = inline.always(leadingDigits(word));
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
  if (digits === 0 || digits > 19 || mantissa >> 53 || abs(exponent) > MAX_EXACT_POWER) return NaN;

  let value = <f64>(<i64>mantissa);
  if (exponent < 0) value /= inline.always(powerOfTen(-exponent));
  else if (exponent > 0) value *= powerOfTen(exponent);
  return reinterpret<f64>(reinterpret<u64>(value) | ((<u64>negative) << 63));
}
