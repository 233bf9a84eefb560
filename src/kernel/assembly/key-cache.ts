// Remembers the codes of keys by their images: their columns side by side in 8, 16 or 32 bytes. An image is made
// straight from the columns and compared in its slot, so a known key needs no packing and costs one cache miss.
// Equal images always mean equal keys. Equal keys may have two images, as 0 and -0 do, and then share a code.
//
//   slot  [image][code + 1 i32]. That is 0 if the slot is empty, and -(index + 1) for a miss that awaits its code.
import { RESULT_CURSOR, SPAN_BYTES } from '../layout';
import { listMarked } from './bit-lists';
import { firstBytes, setResult } from './bytes';
import { touch } from './vectors';

/** Stands for a value that does not fit its part of the image. No image with these four bytes is remembered. */
const UNFIT: i32 = 0xfbfcfdfe;

/** Writes `width` bytes of each image, which are `size` apart. Returns how many values did not fit. */
export function imageNumbers(values: usize, count: u32, images: usize, size: u32, width: u32): u32 {
  let unfit: u32 = 0;
  if (width >= 8) {
    for (let row: u32 = 0; row < count; row++) store<u64>(images + row * size, load<u64>(values + row * 8));
    return 0;
  }
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(values + row * 8);
    // Adding 1.5 * 2^52 leaves an integer in the low bits.
    let whole = <i32>reinterpret<u64>(value + 6755399441055744);
    if (<f64>whole !== value) {
      whole = UNFIT;
      unfit++;
    }
    store<i32>(images + row * size, whole);
  }
  return unfit;
}

/** Text is padded with bytes that hold its length, or 255 for null, so there must be room for at least one. */
function padded(start: usize, length: u32, padding: v128): v128 {
  return v128.bitselect(v128.load(start), padding, inline.always(firstBytes(length)));
}

function writeTexts(spans: usize, count: u32, images: usize, size: u32, width: u32): u32 {
  let unfit: u32 = 0;
  let span = spans;
  let image = images;
  do {
    const start = load<u32>(span);
    let length = load<u32>(span, 4);
    let padding = length * 0x01010101;
    if (length - 1 >= width - 1) {
      padding = length > 0 ? UNFIT : start === 0 ? -1 : 0;
      unfit += <u32>(length > 0);
      length = 0;
    }
    const head = inline.always(padded(start, width > 16 ? min<u32>(length, 16) : length, i32x4.splat(padding)));
    if (width === 4) v128.store32_lane(image, head, 0);
    else if (width === 8) v128.store64_lane(image, head, 0);
    else v128.store(image, head);
    if (width > 16)
      v128.store(image, inline.always(padded(start + 16, max<u32>(length, 16) - 16, i32x4.splat(padding))), 16);
    span += SPAN_BYTES;
    image += size;
  } while (span < spans + count * SPAN_BYTES);
  return unfit;
}

export function imageTexts(spans: usize, count: u32, images: usize, size: u32, width: u32): u32 {
  if (width === 4) return inline.always(writeTexts(spans, count, images, size, 4));
  if (width === 8) return inline.always(writeTexts(spans, count, images, size, 8));
  if (width === 16) return inline.always(writeTexts(spans, count, images, size, 16));
  return inline.always(writeTexts(spans, count, images, size, 32));
}

/** The upper half is folded in first, since that is where a double keeps a small integer. */
function scatter(word: u64, multiplier: u64): u64 {
  return (word ^ (word >> 32)) * multiplier;
}

function homeOf(image: usize, size: u32, slotCount: u32): u32 {
  let hash = inline.always(scatter(load<u64>(image), 0x9e3779b9_7f4a7c15));
  if (size > 8) hash += inline.always(scatter(load<u64>(image, 8), 0xbf58476d_1ce4e5b9));
  if (size > 16) {
    hash += inline.always(scatter(load<u64>(image, 16), 0x94d049bb_133111eb));
    hash += inline.always(scatter(load<u64>(image, 24), 0xd6e8feb8_6659fd93));
  }
  return <u32>(((hash >> 32) * <u64>slotCount) >> 32);
}

function differs(slot: usize, image: usize, size: u32): bool {
  let bits = load<u64>(slot) ^ load<u64>(image);
  if (size > 8) bits |= load<u64>(slot, 8) ^ load<u64>(image, 8);
  if (size > 16) bits |= (load<u64>(slot, 16) ^ load<u64>(image, 16)) | (load<u64>(slot, 24) ^ load<u64>(image, 24));
  return bits !== 0;
}

function homeSlot(image: usize, size: u32, slots: usize, slotCount: u32): usize {
  return slots + inline.always(homeOf(image, size, slotCount)) * (size + 4);
}

/** Negative if the slot holds another image, or none. */
function codeIn(slot: usize, image: usize, size: u32): i32 {
  return (load<i32>(slot + size) - 1) | -(<i32>inline.always(differs(slot, image, size)));
}

/** A table with more slots than this is unlikely to stay in the processor's cache. */
const CACHED_SLOTS: u32 = 1 << 16;
const PREFETCH_ROWS: u32 = 256;

/** Loads the slots in a short loop of their own, so that many cache misses are under way at once. */
function lookAhead(images: usize, count: u32, size: u32, slots: usize, slotCount: u32, codes: usize): void {
  for (let row: u32 = 0; row < count; row++)
    store<u32>(codes + row * 4, <u32>inline.always(homeSlot(images + row * size, size, slots, slotCount)));
  setResult(RESULT_CURSOR, touch(0, 1, size + 4, codes, count));
  for (let row: u32 = 0; row < count; row++)
    store<i32>(codes + row * 4, inline.always(codeIn(load<u32>(codes + row * 4), images + row * size, size)));
}

function lookAtHome(images: usize, count: u32, size: u32, slots: usize, slotCount: u32, codes: usize): void {
  if (slotCount > CACHED_SLOTS) {
    for (let row: u32 = 0; row < count; row += PREFETCH_ROWS)
      inline.always(
        lookAhead(images + row * size, min(count - row, PREFETCH_ROWS), size, slots, slotCount, codes + row * 4),
      );
    return;
  }
  let image = images;
  let code = codes;
  do {
    store<i32>(code, inline.always(codeIn(inline.always(homeSlot(image, size, slots, slotCount)), image, size)));
    image += size;
    code += 4;
  } while (code < codes + count * 4);
}

function signsOf(codes: usize): u32 {
  return i32x4.bitmask(v128.load(codes)) | (i32x4.bitmask(v128.load(codes, 16)) << 4);
}

/**
 * Writes the codes of the images that are in their home slots, and lists the other rows. Returns how many those are.
 * `marks` is room for a bit per row.
 */
export function findImages(
  images: usize,
  count: u32,
  size: u32,
  slots: usize,
  slotCount: u32,
  codes: usize,
  marks: usize,
  pending: usize,
): u32 {
  if (size === 8) inline.always(lookAtHome(images, count, 8, slots, slotCount, codes));
  else if (size === 16) inline.always(lookAtHome(images, count, 16, slots, slotCount, codes));
  else inline.always(lookAtHome(images, count, 32, slots, slotCount, codes));
  v128.store(codes + count * 4, i32x4.splat(0));
  v128.store(codes + count * 4, i32x4.splat(0), 16);
  store<u64>(marks + count / 8, 0);
  let any: u32 = 0;
  for (let row: u32 = 0; row < count; row += 8) {
    const signs = inline.always(signsOf(codes + row * 4));
    store<u8>(marks + row / 8, signs);
    any |= signs;
  }
  return any ? <u32>(listMarked(marks, 0, count, pending) - pending) / 4 : 0;
}

/** The slot that holds an image, or else the empty one where it belongs. */
function slotFor(image: usize, size: u32, slots: usize, slotCount: u32): usize {
  let index = inline.always(homeOf(image, size, slotCount));
  let slot = slots + index * (size + 4);
  while (load<i32>(slot + size) !== 0 && inline.always(differs(slot, image, size))) {
    index = (index + 1) & (slotCount - 1);
    slot = slots + index * (size + 4);
  }
  return slot;
}

function fill(slot: usize, image: usize, size: u32, value: i32): void {
  for (let done: u32 = 0; done < size; done += 8) store<u64>(slot + done, load<u64>(image + done));
  store<i32>(slot + size, value);
}

function isUnfit(image: usize, size: u32): bool {
  const marker = i32x4.splat(UNFIT);
  const lanes = i32x4.bitmask(i32x4.eq(v128.load(image), marker));
  return ((lanes | (i32x4.bitmask(i32x4.eq(v128.load(image, 16), marker)) << 4)) & ((1 << (size / 4)) - 1)) !== 0;
}

/**
 * Searches on for the pending rows. Lists in `misses` the first row of each new image, and every row that does not
 * fit, with its slot or 0 in `missSlots`. Returns how many they are; the cursor result is how many slots it filled.
 */
export function listMisses(
  images: usize,
  pending: usize,
  count: u32,
  size: u32,
  slots: usize,
  slotCount: u32,
  codes: usize,
  misses: usize,
  missSlots: usize,
): u32 {
  let missCount: u32 = 0;
  let filled: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const row = load<u32>(pending + index * 4);
    const image = images + row * size;
    const slot = inline.always(slotFor(image, size, slots, slotCount));
    let value = load<i32>(slot + size);
    if (value === 0) {
      const fits = !inline.always(isUnfit(image, size));
      store<u32>(misses + missCount * 4, row);
      store<u32>(missSlots + missCount * 4, fits ? <u32>slot : 0);
      value = -(<i32>++missCount);
      if (fits) inline.always(fill(slot, image, size, value));
      filled += <u32>fits;
    }
    store<i32>(codes + row * 4, value - 1);
  }
  setResult(RESULT_CURSOR, filled);
  return missCount;
}

/** Hands the codes of the misses to their slots, and to the pending rows that wait for them. */
export function settleMisses(
  missCodes: usize,
  missSlots: usize,
  missCount: u32,
  size: u32,
  pending: usize,
  count: u32,
  codes: usize,
): void {
  for (let miss: u32 = 0; miss < missCount; miss++) {
    const slot = load<u32>(missSlots + miss * 4);
    if (slot !== 0) store<i32>(slot + size, load<i32>(missCodes + miss * 4) + 1);
  }
  for (let index: u32 = 0; index < count; index++) {
    const code = codes + load<u32>(pending + index * 4) * 4;
    if (load<i32>(code) < 0) store<i32>(code, load<i32>(missCodes + (-2 - load<i32>(code)) * 4));
  }
}

export function moveImages(from: usize, fromCount: u32, size: u32, to: usize, slotCount: u32): void {
  for (let slot = from; slot < from + fromCount * (size + 4); slot += size + 4) {
    const value = load<i32>(slot + size);
    if (value !== 0) inline.always(fill(inline.always(slotFor(slot, size, to, slotCount)), slot, size, value));
  }
}
