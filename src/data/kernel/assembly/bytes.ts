import { RESULT_SLOTS, SPAN_BYTES } from '../layout';

export const results = memory.data(RESULT_SLOTS * 4, 4);

export const LF: u8 = 10;
export const CR: u8 = 13;

const KEEP_MASKS = memory.data<i64>([-1, -1, 0, 0]);

export function setResult(slot: i32, value: usize): void {
  store<u32>(results + slot * 4, <u32>value);
}

export function spanStart(spans: usize, index: u32): usize {
  return load<u32>(spans + index * SPAN_BYTES);
}

export function spanLength(spans: usize, index: u32): u32 {
  return load<u32>(spans + index * SPAN_BYTES, 4);
}

export function setSpan(spans: usize, index: u32, start: usize, length: usize): void {
  store<u32>(spans + index * SPAN_BYTES, <u32>start);
  store<u32>(spans + index * SPAN_BYTES, <u32>length, 4);
}

/** The eight bytes at each of two addresses. */
export function loadTwo(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** A mask for the first `length` of 16 bytes. */
export function firstBytes(length: u32): v128 {
  return v128.load(KEEP_MASKS + 16 - length);
}

/** The 16 bytes at `at`, with those from `length` on set to zero. `length` is at most 16. */
export function loadFirst(at: usize, length: u32): v128 {
  return v128.and(v128.load(at), inline.always(firstBytes(length)));
}

// V8 checks the stack at the head of every loop, so the functions below keep short input out of theirs.

/** Overruns by up to 32 bytes, which makes short copies free of branches. Returns the end of the copy. */
export function copy(to: usize, from: usize, length: u32): usize {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  if (length > 32) for (let done: u32 = 32; done < length; done += 16) v128.store(to + done, v128.load(from + done));
  return to + length;
}

/** One bit for each of the first 32 bytes that differ. */
function differences(a: usize, b: usize): u32 {
  const low = i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
  return ~(low | (i8x16.bitmask(i8x16.eq(v128.load(a, 16), v128.load(b, 16))) << 16));
}

export function equal(a: usize, b: usize, length: u32): bool {
  let done: u32 = 0;
  if (length > 32)
    for (; length - done > 32; done += 32) if (inline.always(differences(a + done, b + done))) return false;
  return ctz(inline.always(differences(a + done, b + done))) >= length - done;
}

function mix(state: u64, block: v128): u64 {
  const low = (state ^ i64x2.extract_lane(block, 0)) * 0x9e3779b9_7f4a7c15;
  const high = (rotl<u64>(low, 29) ^ i64x2.extract_lane(block, 1)) * 0xbf58476d_1ce4e5b9;
  return high ^ (high >> 32);
}

/** The top bits choose a shuffle bucket and the low bits a table slot. */
export function hash(start: usize, length: u32): u32 {
  let state: u64 = length;
  let done: u32 = 0;
  if (length > 16) for (; length - done > 16; done += 16) state = inline.always(mix(state, v128.load(start + done)));
  state = inline.always(mix(state, inline.always(loadFirst(start + done, length - done))));
  return <u32>((state * 0x94d049bb_133111eb) >> 32);
}

export function sumBytes(counts: v128): u32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts));
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

export function countByte(start: usize, end: usize, byte: u8): u32 {
  const wanted = i8x16.splat(byte);
  let total: u32 = 0;
  let at = start;
  while (at + 64 <= end) {
    // A match is -1, and 31 rounds of four cannot overflow a byte.
    let counts = i8x16.splat(0);
    for (const stop = min(end, at + 31 * 64); at + 64 <= stop; at += 64) {
      const first = i8x16.add(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
      const second = i8x16.add(i8x16.eq(v128.load(at, 32), wanted), i8x16.eq(v128.load(at, 48), wanted));
      counts = i8x16.sub(counts, i8x16.add(first, second));
    }
    total += inline.always(sumBytes(counts));
  }
  for (; at < end; at++) total += <u32>(load<u8>(at) === byte);
  return total;
}

function toBits(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

/** One bit for each of the 64 bytes at `at` that equals the byte in `wanted`. */
export function matches(at: usize, wanted: v128): u64 {
  return inline.always(
    toBits(
      i8x16.eq(v128.load(at), wanted),
      i8x16.eq(v128.load(at, 16), wanted),
      i8x16.eq(v128.load(at, 32), wanted),
      i8x16.eq(v128.load(at, 48), wanted),
    ),
  );
}
