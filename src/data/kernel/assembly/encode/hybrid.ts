// Parquet's mix of run-length encoding and bit-packing, for levels and dictionary codes.
import { writeVarint } from './varint';

/** A shorter run saves less than the two headers that it costs. Finding one takes a single comparison of bytes. */
const MIN_RUN: u32 = 16;

/** Whether the `MIN_RUN` values at `at` all equal the one that follows them. */
function startsRun<T>(at: usize): bool {
  const first = v128.splat<T>(load<T>(at + MIN_RUN * sizeof<T>()));
  let differences = v128.xor(v128.load(at), first);
  if (sizeof<T>() === 4) {
    differences = v128.or(differences, v128.xor(v128.load(at, 16), first));
    differences = v128.or(differences, v128.or(v128.xor(v128.load(at, 32), first), v128.xor(v128.load(at, 48), first)));
  }
  return !v128.any_true(differences);
}

/** Values come in groups of eight, and the last is filled up with zeros. */
function pack<T>(values: usize, count: u32, width: u32, to: usize): usize {
  const groups = (count + 7) / 8;
  let at = writeVarint(to, groups * 2 + 1);
  const end = at + groups * width;
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    pending |= (<u64>load<T>(values + index * sizeof<T>())) << bits;
    bits += width;
    store<u64>(at, pending);
    at += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  for (; at < end; pending = 0) store<u8>(at++, <u8>pending);
  return end;
}

function writeHybrid<T>(values: usize, count: u32, width: u32, to: usize): usize {
  let at = to;
  let done: u32 = 0;
  while (done < count) {
    let start = done;
    while (start + MIN_RUN < count && !inline.always(startsRun<T>(values + start * sizeof<T>()))) start += 8;
    if (start + MIN_RUN >= count) return pack<T>(values + done * sizeof<T>(), count - done, width, at);
    if (start > done) at = pack<T>(values + done * sizeof<T>(), start - done, width, at);
    const value = load<T>(values + start * sizeof<T>());
    done = start;
    while (done + MIN_RUN < count && inline.always(startsRun<T>(values + done * sizeof<T>()))) done += MIN_RUN;
    while (done < count && load<T>(values + done * sizeof<T>()) === value) done++;
    at = writeVarint(at, (done - start) * 2);
    store<u32>(at, <u32>value);
    at += (width + 7) / 8;
  }
  return at;
}

/** Encodes bytes of `width` bits each, and returns the end. */
export function writeLevels(levels: usize, count: u32, width: u32, to: usize): usize {
  return writeHybrid<u8>(levels, count, width, to);
}

/** The same for u32s. */
export function writeCodes(codes: usize, count: u32, width: u32, to: usize): usize {
  return writeHybrid<u32>(codes, count, width, to);
}
