// A match is a copy of earlier output, as in Snappy and zstd.
import { copy } from './bytes';

/** A copy that overlaps its own output repeats a pattern. Each round doubles that, until whole words can be moved. */
function repeatPattern(to: usize, from: usize, end: usize): void {
  let at = to;
  for (; at - from < 8; at += at - from) store<u64>(at, load<u64>(from));
  for (const distance = at - from; at < end; at += 8) store<u64>(at, load<u64>(at - distance));
}

/** `offset` is not 0. It overruns by up to 32 bytes. */
export function copyMatch(to: usize, offset: u32, length: u32): void {
  const from = to - offset;
  if (offset < length) {
    inline.always(repeatPattern(to, from, to + length));
  } else {
    v128.store(to, v128.load(from));
    if (length > 16) inline.always(copy(to + 16, from + 16, length - 16));
  }
}
