// Operations on a list of records in the heap, which is the spans of their keys.
import { heap, kernel, Scratch, type Spans, sliceSpans, spanCount } from '../kernel/heap.js';
import { BUCKETS, SPAN_BYTES } from '../kernel/layout.js';
import { type Slice, sizeOf } from './block.js';
import type { ByteRange } from './divide.js';
import { readSlices } from './read-slices.js';

const SORT_WORKSPACE_PER_KEY = 33;

/** A record's key with one character for each byte, so that strings compare as the keys do. */
export function keyText(list: Spans, index: number): string {
  return heap.bytes.toString('latin1', list[index * 2], list[index * 2] + list[index * 2 + 1]);
}

function countBefore(list: Spans, isBefore: (index: number) => boolean): number {
  let first = 0;
  for (let end = spanCount(list); first < end; ) {
    const middle = (first + end) >>> 1;
    if (isBefore(middle)) first = middle + 1;
    else end = middle;
  }
  return first;
}

function firstFrom(list: Spans, key: string): number {
  return countBefore(list, (index) => keyText(list, index) < key);
}

/** For records that lie one after another. */
export function recordsWithin(list: Spans, { from, to }: ByteRange): Spans {
  const [first, end] = [from, to].map((offset) => countBefore(list, (index) => list[index * 2] - list[0] < offset));
  return sliceSpans(list, first, end);
}

/** Brings slices into the heap, and lists the records that belong to them. */
export function loadRecords(slices: readonly Slice[], room = { bytes: new Scratch(), list: new Scratch() }): Spans {
  const size = sizeOf(slices);
  let at = room.bytes.reserve(size);
  readSlices(slices, heap.bytes, at);
  const list = room.list.spans(kernel.listRecords(at, at + size, 0));
  let count = 0;
  for (const { start, end, from, to } of slices) {
    const found = kernel.listRecords(at, at + end - start, list.byteOffset + count * SPAN_BYTES);
    const own = sliceSpans(list, count, count + found);
    const first = from === undefined ? 0 : firstFrom(own, from);
    const last = to === undefined ? found : firstFrom(own, to);
    if (first > 0) own.copyWithin(0, first * 2, last * 2);
    count += last - first;
    at += end - start;
  }
  return sliceSpans(list, 0, count);
}

/** Reorders lists. What it returns lasts until the next call of the same method. */
export class RecordOrderer {
  private readonly workspace = new Scratch();
  private readonly ordered = new Scratch();
  private readonly bounds = new Scratch();

  /** `ends` is the index at which each bucket ends. Within a bucket the order stays. */
  byBucket(list: Spans): { list: Spans; ends: Int32Array } {
    const count = spanCount(list);
    const ordered = this.ordered.spans(count);
    const ends = this.bounds.i32(BUCKETS).fill(0);
    kernel.orderByBucket(
      list.byteOffset,
      count,
      this.workspace.reserve(count * 2),
      ends.byteOffset,
      ordered.byteOffset,
    );
    return { list: ordered, ends };
  }

  /** Stable, and in place. */
  sort(list: Spans, byPrefix = false): void {
    const count = spanCount(list);
    kernel.sortKeys(list.byteOffset, count, byPrefix, this.workspace.reserve(count * SORT_WORKSPACE_PER_KEY));
  }

  /** The index at which each group of a sorted list starts, and then its length. `ties` groups by whole keys. */
  groupStarts(list: Spans, ties = false): Int32Array {
    const starts = this.bounds.i32(spanCount(list) + 1);
    return starts.subarray(0, kernel.findGroups(list.byteOffset, spanCount(list), starts.byteOffset, ties) + 1);
  }

  /** Keeps the first `limit` records of each group of a sorted list, in place. */
  firstOfEachGroup(list: Spans, limit: number): Spans {
    const starts = this.groupStarts(list);
    let kept = 0;
    for (let group = 0; group + 1 < starts.length; group++) {
      const end = Math.min(starts[group + 1], starts[group] + limit);
      for (let at = starts[group] * 2; at < end * 2; at++) list[kept++] = list[at];
    }
    return list.subarray(0, kept);
  }
}
