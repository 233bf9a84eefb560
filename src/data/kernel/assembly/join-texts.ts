// A call into Node for each string costs more than the string. Texts are joined, decoded at once, and then sliced.
import { copy, firstBytes, spanLength, spanStart } from './bytes';

/** Copies the texts to `to`, one after another, and writes at `ends` how many bytes there are after each. */
export function joinTexts(spans: usize, count: u32, to: usize, ends: usize): void {
  let at = to;
  for (let row: u32 = 0; row < count; row++) {
    at = inline.always(copy(at, spanStart(spans, row), spanLength(spans, row)));
    store<u32>(ends + row * 4, <u32>(at - to));
  }
}

/** Turns those `ends` from bytes of UTF-8 into code units. A character has one, or two if it has four bytes. */
export function countCodeUnits(text: usize, count: u32, ends: usize): void {
  let start: u32 = 0;
  let units: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const end = load<u32>(ends + row * 4);
    for (let at = start; at < end; at += 16) {
      const bytes = v128.load(text + at);
      const within = inline.always(firstBytes(min(end - at, 16)));
      units += popcnt(i8x16.bitmask(v128.and(i8x16.gt_s(bytes, i8x16.splat(-65)), within)));
      units += popcnt(i8x16.bitmask(v128.and(i8x16.ge_u(bytes, i8x16.splat(-16)), within)));
    }
    store<u32>(ends + row * 4, units);
    start = end;
  }
}
