import { timeOf } from '../time';
import { appendDigits, leadingDigits, loadDigits, powerOfTen } from './digits';

const MAX_WHOLE_DIGITS: u32 = 18;

/**
 * Unix time with no sign or exponent, in a unit that is `places` (3, 6 or 9) decimal places above a nanosecond. Other
 * forms give NaN. The byte at `end` is not a digit.
 */
export function parseUnixTime(start: usize, end: usize, point: u8, places: u32): f64 {
  let at = start;
  let whole: u64 = 0;
  let run: u32;
  do {
    const word = inline.always(loadDigits(at));
    run = inline.always(leadingDigits(word));
    whole = inline.always(appendDigits(whole, word, run));
    at += run;
  } while (run === 8);
  if (at === start || <u32>(at - start) + places > MAX_WHOLE_DIGITS + 3) return NaN;

  let nanoseconds: u64 = 0;
  if (at < end) {
    const length = <u32>(end - at) - 1;
    if (load<u8>(at) !== point || length > places) return NaN;
    for (let done: u32 = 0; done < length; done += run) {
      const word = inline.always(loadDigits(at + 1 + done));
      run = inline.always(leadingDigits(word));
      if (run === 0) return NaN;
      nanoseconds = inline.always(appendDigits(nanoseconds, word, run));
    }
    nanoseconds *= <u64>(<i64>powerOfTen(places - length));
  }
  if (places === 3) return timeOf(<f64>(<i64>(whole / 1000)), <f64>(<i64>((whole % 1000) * 1000 + nanoseconds)));
  const milliseconds = (places === 9 ? whole * 1000 : whole) + nanoseconds / 1_000_000;
  return timeOf(<f64>(<i64>milliseconds), <f64>(<i64>(nanoseconds % 1_000_000)));
}
