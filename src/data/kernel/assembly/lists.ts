// Keeps every number of every group, as a log of groups beside a log of numbers, and finds quantiles among them.
import { copy, setSpan, spanLength, spanStart } from './bytes';
import { countsToStarts } from './records';

/** Logs the values that are not null, and returns how many they are. */
export function logNumbers(groups: usize, values: usize, count: u32, groupLog: usize, numberLog: usize): u32 {
  let logged: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(values + row * 8);
    store<u32>(groupLog + logged * 4, load<u32>(groups + row * 4));
    store<f64>(numberLog + logged * 8, value);
    logged += <u32>!Number.isNaN(value);
  }
  return logged;
}

/** Logs the numbers in each row's span. */
export function logLists(groups: usize, spans: usize, count: u32, groupLog: usize, numberLog: usize): void {
  let logged: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const length = inline.always(spanLength(spans, row));
    inline.always(copy(numberLog + logged * 8, inline.always(spanStart(spans, row)), length));
    const group = v128.load32_splat(groups + row * 4);
    for (let done: u32 = 0; done < length / 8; done += 4) v128.store(groupLog + (logged + done) * 4, group);
    logged += length / 8;
  }
}

/**
 * A counting sort of the log by group, into `to`. `ends` starts as zeros, and `lists` receives the span of each
 * group's numbers.
 */
export function orderByGroup(
  groups: usize,
  numbers: usize,
  count: u32,
  ends: usize,
  groupCount: u32,
  to: usize,
  lists: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    const counter = ends + load<u32>(groups + row * 4) * 4;
    store<u32>(counter, load<u32>(counter) + 1);
  }
  countsToStarts(ends, groupCount);
  for (let row: u32 = 0; row < count; row++) {
    const counter = ends + load<u32>(groups + row * 4) * 4;
    const place = load<u32>(counter);
    store<u64>(to + place * 8, load<u64>(numbers + row * 8));
    store<u32>(counter, place + 1);
  }
  let start: u32 = 0;
  for (let group: u32 = 0; group < groupCount; group++) {
    const end = load<u32>(ends + group * 4);
    inline.always(setSpan(lists, group, to + start * 8, (end - start) * 8));
    start = end;
  }
}

/** Moves the numbers below the pivot, or up to it, to the front, and returns where they end. It never branches. */
function partition(start: usize, end: usize, pivot: f64, orEqual: bool): usize {
  let boundary = start;
  let at = start;
  do {
    const value = load<f64>(at);
    store<u64>(at, load<u64>(boundary));
    store<f64>(boundary, value);
    boundary += <usize>(orEqual ? value <= pivot : value < pivot) * 8;
    at += 8;
  } while (at < end);
  return boundary;
}

function pick(start: usize, end: usize, random: u64): f64 {
  return load<f64>(start + <usize>(((random >> 32) * <u64>((end - start) / 8)) >> 32) * 8);
}

/** Puts at `place` the number that sorting would, with none smaller after it. */
function moveToRank(first: usize, last: usize, place: usize): void {
  let start = first;
  let end = last;
  // Scattered pivots are good ones whatever order the numbers are in, and a fixed seed keeps runs alike.
  let random: u64 = 1;
  while (end - start > 8) {
    random = random * 0x5851f42d_4c957f2d + 0x14057b7e_f767814f;
    const a = inline.always(pick(start, end, random));
    const b = inline.always(pick(start, end, random << 16));
    const pivot = max(min(a, b), min(max(a, b), inline.always(pick(start, end, random << 32))));
    let boundary = inline.always(partition(start, end, pivot, false));
    if (boundary === start) {
      boundary = inline.always(partition(start, end, pivot, true));
      if (place < boundary) return;
    }
    if (place < boundary) end = boundary;
    else start = boundary;
  }
}

function quantileOf(start: usize, count: u32, fraction: f64): f64 {
  if (count === 0) return NaN;
  const position = <f64>(count - 1) * fraction;
  const place = start + <usize>position * 8;
  const end = start + count * 8;
  moveToRank(start, end, place);
  const value = load<f64>(place);
  if (position === floor(position)) return value;
  let next = load<f64>(place, 8);
  for (let at = place + 16; at < end; at += 8) if (load<f64>(at) < next) next = load<f64>(at);
  if (next === value) return next;
  const share = position - floor(position);
  const gap = next - value;
  // Weighing the two is less exact, but cannot overflow, and lets an infinite neighbour win.
  return gap < Infinity ? value + gap * share : value * (1 - share) + next * share;
}

/** Interpolates between neighbours. It reorders each list. */
export function quantiles(lists: usize, count: u32, fraction: f64, results: usize): void {
  for (let group: u32 = 0; group < count; group++) {
    store<f64>(results + group * 8, quantileOf(spanStart(lists, group), spanLength(lists, group) / 8, fraction));
  }
}
