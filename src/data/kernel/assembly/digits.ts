const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const WHOLE_POWERS = memory.data<u32>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]);

export const ZERO: u32 = 48;
export const MINUS: u8 = 45;
export const PLUS: u8 = 43;
export const POINT: u8 = 46;

export function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS + exponent * 8);
}

/** Eight bytes of text, with each digit turned into its value. */
export function loadDigits(at: usize): u64 {
  return load<u64>(at) ^ 0x30303030_30303030;
}

/** The top bit of each byte that is not a digit. A byte past ASCII may also mark the one after it. */
function nonDigits(word: u64): u64 {
  return ((word + 0x76767676_76767676) | word) & 0x80808080_80808080;
}

export function leadingDigits(word: u64): u32 {
  return <u32>ctz(inline.always(nonDigits(word))) >> 3;
}

/** The value of eight digits, found by summing pairs, then fours, then all. */
function eightDigits(word: u64): u64 {
  const pairs = ((word * (10 * 256 + 1)) >> 8) & 0x00ff00ff_00ff00ff;
  const fours = ((pairs * (100 * 65536 + 1)) >> 16) & 0x0000ffff_0000ffff;
  return (fours * 0x00002710_00000001) >> 32;
}

/** Appends the first `count` (0 to 8) digits of `word` to `value`. */
export function appendDigits(value: u64, word: u64, count: u32): u64 {
  const halfShift = <u64>(32 - count * 4);
  return (
    value * <u64>load<u32>(WHOLE_POWERS + count * 4) + inline.always(eightDigits((word << halfShift) << halfShift))
  );
}

/** Equals `value` only if that is an i32. Adding 1.5 * 2^52 leaves it in the low bits, without a conversion's checks. */
export function asInt32(value: f64): i32 {
  return <i32>reinterpret<u64>(value + 6755399441055744);
}

/** The eight digits of a number below 10^8, first digit in the lowest byte: split in fours, then pairs, then ones. */
export function spreadDigits(number: u64): u64 {
  const upper = (number * 109951163) >> 40;
  const fours = upper | ((number - upper * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f_0000007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f_000f000f;
  return tens | ((pairs - tens * 10) << 8);
}
