// A plain byte array is a length (u32) and then its bytes.
import { copy, setSpan } from '../bytes';

/**
 * Gives the end of the last array, or 0 if one does not fit. Each length is overwritten with zeros, so the whole is
 * UTF-8 only if each array is.
 */
export function splitByteArrays(start: usize, end: usize, count: u32, spans: usize): usize {
  let at = start;
  for (let index: u32 = 0; index < count; index++) {
    const length = load<u32>(at);
    if (end - at < 4 || length > <u32>(end - at) - 4) return 0;
    store<u32>(at, 0);
    inline.always(setSpan(spans, index, at + 4, length));
    at += 4 + length;
  }
  return at;
}

/**
 * The plain size of arrays that each start with a prefix of the one before, or -1 if a prefix is longer than that one
 * or the suffixes take more than `available` bytes.
 */
export function prefixedLength(prefixes: usize, suffixes: usize, count: u32, available: u32): f64 {
  let total: u64 = 0;
  let previous: u32 = 0;
  let left = available;
  for (let at: u32 = 0; at < count * 4; at += 4) {
    const prefix = load<u32>(prefixes + at);
    const suffix = load<u32>(suffixes + at);
    if (prefix > previous || suffix > left) return -1;
    left -= suffix;
    previous = prefix + suffix;
    total += 4 + previous;
  }
  return <f64>total;
}

/** Writes those arrays in plain form, once `prefixedLength` has passed them. */
export function joinPrefixes(prefixes: usize, suffixes: usize, count: u32, bytes: usize, output: usize): void {
  let from = bytes;
  let previous = output;
  let to = output;
  for (let at: u32 = 0; at < count * 4; at += 4) {
    const prefix = load<u32>(prefixes + at);
    const suffix = load<u32>(suffixes + at);
    store<u32>(to, prefix + suffix);
    const start = to + 4;
    if (prefix > 0) inline.always(copy(start, previous, prefix));
    to = inline.always(copy(start + prefix, from, suffix));
    from += suffix;
    previous = start;
  }
}
