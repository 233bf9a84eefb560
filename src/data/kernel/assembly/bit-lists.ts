// Turns a bit for each byte or row into a list of those that are marked. A table does eight bits at a time with no
// branch, which takes half as long as finding the bits one by one.

/** For each value of a byte, the positions of its bits, as eight u16s. */
const POSITIONS = memory.data(256 * 16, 16);

const WINDOW_BYTES = 4096;
const OFFSETS = memory.data(WINDOW_BYTES * 2 + 32, 64);

for (let bits = 0; bits < 256; bits++) {
  for (let rest = bits, at = POSITIONS + bits * 16; rest; rest &= rest - 1, at += 2) store<u16>(at, ctz(rest));
}

function appendEight(list: usize, bits: u32, first: v128): usize {
  v128.store(list, i16x8.add(first, v128.load(bits * 16, POSITIONS)));
  return list + popcnt(bits) * 2;
}

/** Lists, in `OFFSETS`, the bits from `marks` to `marksEnd`. Returns the end of the list. */
function listOffsets(marks: usize, marksEnd: usize): usize {
  const step = i16x8.splat(8);
  let first = i16x8.splat(0);
  let list = OFFSETS;
  let at = marks;
  do {
    list = inline.always(appendEight(list, load<u8>(at), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 1), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 2), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 3), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 4), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 5), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 6), first));
    first = i16x8.add(first, step);
    list = inline.always(appendEight(list, load<u8>(at, 7), first));
    first = i16x8.add(first, step);
    at += 8;
  } while (at < marksEnd);
  return list;
}

/** `marks` has a bit for each number from `start` to `end`, and zeros to fill its last u64. Returns the end of the list. */
export function listMarked(marks: usize, start: usize, end: usize, list: usize): usize {
  let listEnd = list;
  for (let window = start; window < end; window += WINDOW_BYTES) {
    const windowMarks = marks + (window - start) / 8;
    const offsetsEnd = listOffsets(windowMarks, windowMarks + (min<usize>(end - window, WINDOW_BYTES) + 7) / 8);
    const origin = i32x4.splat(<i32>window);
    let from = OFFSETS;
    let to = listEnd;
    do {
      v128.store(to, i32x4.add(origin, v128.load16x4_u(from)));
      v128.store(to, i32x4.add(origin, v128.load16x4_u(from, 8)), 16);
      v128.store(to, i32x4.add(origin, v128.load16x4_u(from, 16)), 32);
      v128.store(to, i32x4.add(origin, v128.load16x4_u(from, 24)), 48);
      from += 32;
      to += 64;
    } while (from < offsetsEnd);
    listEnd += (offsetsEnd - OFFSETS) * 2;
  }
  return listEnd;
}
