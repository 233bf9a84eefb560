// A fixed key is a key in fixed width: its columns side by side in 8, 16 or 32 bytes, made straight from the columns.
// Equal bytes mean equal keys, if they fit. Equal keys may differ in this form, as 0 and -0 do.
import { SPAN_BYTES } from '../layout';
import { firstBytes } from './bytes';
import { asInt32 } from './digits';

/** Stands for a value that does not fit its bytes. Any fixed key with these four bytes counts as unfit. */
const UNFIT: i32 = 0xfbfcfdfe;

/** Writes `width` bytes of each fixed key, which are `size` apart. Returns how many values did not fit. */
export function fixNumbers(values: usize, count: u32, fixedKeys: usize, size: u32, width: u32): u32 {
  let unfit: u32 = 0;
  if (width >= 8) {
    for (let row: u32 = 0; row < count; row++) store<u64>(fixedKeys + row * size, load<u64>(values + row * 8));
    return 0;
  }
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(values + row * 8);
    let whole = inline.always(asInt32(value));
    if (<f64>whole !== value) {
      whole = UNFIT;
      unfit++;
    }
    store<i32>(fixedKeys + row * size, whole);
  }
  return unfit;
}

/** Text is padded with bytes that hold its length, or 255 for null, so there must be room for at least one. */
function padded(start: usize, length: u32, padding: v128): v128 {
  return v128.bitselect(v128.load(start), padding, inline.always(firstBytes(length)));
}

function writeTexts(spans: usize, count: u32, fixedKeys: usize, size: u32, width: u32): u32 {
  let unfit: u32 = 0;
  let span = spans;
  let fixedKey = fixedKeys;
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
    if (width === 4) v128.store32_lane(fixedKey, head, 0);
    else if (width === 8) v128.store64_lane(fixedKey, head, 0);
    else v128.store(fixedKey, head);
    if (width > 16)
      v128.store(fixedKey, inline.always(padded(start + 16, max<u32>(length, 16) - 16, i32x4.splat(padding))), 16);
    span += SPAN_BYTES;
    fixedKey += size;
  } while (span < spans + count * SPAN_BYTES);
  return unfit;
}

export function fixTexts(spans: usize, count: u32, fixedKeys: usize, size: u32, width: u32): u32 {
  if (width === 4) return inline.always(writeTexts(spans, count, fixedKeys, size, 4));
  if (width === 8) return inline.always(writeTexts(spans, count, fixedKeys, size, 8));
  if (width === 16) return inline.always(writeTexts(spans, count, fixedKeys, size, 16));
  return inline.always(writeTexts(spans, count, fixedKeys, size, 32));
}

export function differs(other: usize, fixedKey: usize, size: u32): bool {
  let bits = load<u64>(other) ^ load<u64>(fixedKey);
  if (size > 8) bits |= load<u64>(other, 8) ^ load<u64>(fixedKey, 8);
  if (size > 16)
    bits |= (load<u64>(other, 16) ^ load<u64>(fixedKey, 16)) | (load<u64>(other, 24) ^ load<u64>(fixedKey, 24));
  return bits !== 0;
}

export function isUnfit(fixedKey: usize, size: u32): bool {
  const marker = i32x4.splat(UNFIT);
  const lanes = i32x4.bitmask(i32x4.eq(v128.load(fixedKey), marker));
  return ((lanes | (i32x4.bitmask(i32x4.eq(v128.load(fixedKey, 16), marker)) << 4)) & ((1 << (size / 4)) - 1)) !== 0;
}

function listChanges(fixedKeys: usize, count: u32, size: u32, starts: usize): u32 {
  store<u32>(starts, 0);
  let runs: u32 = 1;
  for (let row: u32 = 1; row < count; row++) {
    store<u32>(starts + runs * 4, row);
    runs += <u32>inline.always(differs(fixedKeys + row * size - size, fixedKeys + row * size, size));
  }
  store<u32>(starts + runs * 4, count);
  return runs;
}

/** Lists the row at which each run of equal fixed keys starts, then `count`. Returns the number of runs. */
export function listRuns(fixedKeys: usize, count: u32, size: u32, starts: usize): u32 {
  if (size === 8) return inline.always(listChanges(fixedKeys, count, 8, starts));
  if (size === 16) return inline.always(listChanges(fixedKeys, count, 16, starts));
  return inline.always(listChanges(fixedKeys, count, 32, starts));
}

/** Gives each row the code of its run. */
export function spreadCodes(runCodes: usize, starts: usize, runs: u32, codes: usize): void {
  for (let run: u32 = 0; run < runs; run++) {
    const code = v128.load32_splat(runCodes + run * 4);
    const end = codes + load<u32>(starts + run * 4, 4) * 4;
    for (let at = codes + load<u32>(starts + run * 4) * 4; at < end; at += 64) {
      v128.store(at, code);
      v128.store(at, code, 16);
      v128.store(at, code, 32);
      v128.store(at, code, 48);
    }
  }
}
