// Divides an exchange among tasks of about `taskBytes` each. Only the blocks' sizes and indexes play a part, so
// the tasks are the same for any number of workers. Each task's slices are in the order of the blocks.
import { BUCKETS } from '../kernel/layout.js';
import { type Block, groupPrefix, type Mark, type Slice } from './block.js';

/** Consecutive slices, gathered until they fill a task. */
export function gatherSlices(slices: readonly Slice[], taskBytes: number): Slice[][] {
  const tasks: Slice[][] = [];
  let filled = Infinity;
  for (const slice of slices) {
    if (filled >= taskBytes) {
      tasks.push([]);
      filled = 0;
    }
    tasks[tasks.length - 1].push(slice);
    filled += slice.end - slice.start;
  }
  return tasks;
}

/** The records that start from `from` and before `to`, counting the bytes of a task's slices. */
export interface ByteRange {
  readonly from: number;
  readonly to: number;
}

/**
 * Cuts the bytes of marked blocks into `count` equal ranges. Each task gets the slices between the nearest marks, and
 * owns the records that start in its range, so where the blocks end plays no part.
 */
export function equalRanges(blocks: readonly Block[], count: number): { slices: Slice[]; range: ByteRange }[] {
  const size = Math.ceil(blocks.reduce((sum, block) => sum + block.bytes, 0) / count);
  const tasks = new Map<number, { slices: Slice[]; range: ByteRange }>();
  let before = 0;
  for (const { location, bytes, marks = [] } of blocks) {
    for (let index = Math.floor(before / size); index * size < before + bytes; index++) {
      const from = index * size - before;
      const start = marks.findLast(({ offset }) => offset <= from)?.offset ?? 0;
      const end = marks.find(({ offset }) => offset >= from + size)?.offset ?? bytes;
      const task = tasks.get(index) ?? { slices: [], range: { from: from - start, to: from - start + size } };
      task.slices.push({ location, start, end });
      tasks.set(index, task);
    }
    before += bytes;
  }
  return [...tasks.values()];
}

export interface BucketRange {
  readonly from: number;
  readonly to: number;
}

export function bucketRanges(blocks: readonly Block[], taskBytes: number): BucketRange[] {
  if (blocks.reduce((sum, block) => sum + block.bytes, 0) <= taskBytes) return [{ from: 0, to: BUCKETS }];
  const ends = new Float64Array(BUCKETS);
  for (const { bucketEnds } of blocks) {
    for (let bucket = 0; bucket < BUCKETS; bucket++) ends[bucket] += (bucketEnds as Int32Array)[bucket];
  }
  const ranges: BucketRange[] = [];
  for (let from = 0, to = 1; to <= BUCKETS; to++) {
    if (to < BUCKETS && ends[to] - (from > 0 ? ends[from - 1] : 0) <= taskBytes) continue;
    ranges.push({ from, to });
    from = to;
  }
  return ranges;
}

export function bucketSlices(blocks: readonly Block[], { from, to }: BucketRange): Slice[] {
  return blocks.flatMap(({ location, bucketEnds }) => {
    const ends = bucketEnds as Int32Array;
    const start = from > 0 ? ends[from - 1] : 0;
    return start < ends[to - 1] ? [{ location, start, end: ends[to - 1] }] : [];
  });
}

/** A place in the total order of (key, block, offset). With block -1 it lies before every record of its key. */
interface Cut extends Mark {
  readonly block: number;
}

function cutBefore(key: string): Cut {
  return { key, block: -1, offset: 0 };
}

function chooseCuts(blocks: readonly Block[], taskBytes: number, wholeGroups: boolean): Cut[] {
  // Here and in the slices, objects made by spreading would take several times the driver's memory.
  const samples = blocks.flatMap(({ marks = [], bytes }, block) =>
    marks.map(({ key, offset }, index) => ({
      key,
      offset,
      block,
      bytes: (marks[index + 1]?.offset ?? bytes) - offset,
    })),
  );
  samples.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  const cuts: Cut[] = [];
  let filled = 0;
  for (const sample of samples) {
    if (filled >= taskBytes) {
      const cut = wholeGroups ? cutBefore(groupPrefix(sample.key)) : sample;
      if (!wholeGroups || cut.key > (cuts.at(-1)?.key ?? '')) {
        cuts.push(cut);
        filled = 0;
      }
    }
    filled += sample.bytes;
  }
  return cuts;
}

/** The offsets between which a cut falls in a block and, unless they are equal, the key that settles where. */
function locate(cut: Cut, { marks = [], bytes }: Block, block: number): { low: number; high: number; key?: string } {
  if (block === cut.block) return { low: cut.offset, high: cut.offset };
  // In earlier blocks, records with the cut's own key lie before it.
  const key = block < cut.block ? `${cut.key}\0` : cut.key;
  let first = 0;
  for (let end = marks.length; first < end; ) {
    const middle = (first + end) >>> 1;
    if (marks[middle].key < key) first = middle + 1;
    else end = middle;
  }
  return { low: marks[first - 1]?.offset ?? 0, high: marks[first]?.offset ?? bytes, key };
}

function slicesBetween(blocks: readonly Block[], lowerCut: Cut | undefined, upperCut: Cut | undefined): Slice[] {
  const slices = blocks.map((block, index): Slice => {
    const [lower, upper] = [lowerCut, upperCut].map((cut) => cut && locate(cut, block, index));
    return {
      location: block.location,
      start: lower?.low ?? 0,
      end: upper?.high ?? block.bytes,
      from: lower?.key,
      to: upper?.key,
    };
  });
  return slices.filter((slice) => slice.start < slice.end);
}

/** Ranges of keys, rising. Equal keys can be spread over tasks, unless `wholeGroups` keeps each group in one. */
export function* sortedSlices(blocks: readonly Block[], taskBytes: number, wholeGroups: boolean): Generator<Slice[]> {
  const cuts = chooseCuts(blocks, taskBytes, wholeGroups);
  for (let task = 0; task <= cuts.length; task++) yield slicesBetween(blocks, cuts[task - 1], cuts[task]);
}

/** Some whole groups, or else a part of one. */
export interface SortedPiece {
  readonly isPart: boolean;
  readonly endsGroup: boolean;
  slices(): Slice[];
}

/** It follows every byte of a key. */
const AFTER_BYTES = '\u0100';

/** Ranges of keys, rising. A group that spans a task or more has pieces of its own, of at least `minPartBytes`. */
export function sortedPieces(blocks: readonly Block[], taskBytes: number, minPartBytes: number): SortedPiece[] {
  const even = chooseCuts(blocks, taskBytes, false);
  const prefixes = even.map(({ key }) => groupPrefix(key));
  const tasksPerPart = Math.max(1, Math.ceil(minPartBytes / taskBytes));
  let place = 0;
  const cuts = even.flatMap((cut, index) => {
    const prefix = prefixes[index];
    const isLast = prefix !== prefixes[index + 1];
    place = prefix === prefixes[index - 1] ? place + 1 : 0;
    if (place === 0 && isLast) return [cutBefore(prefix)];
    return [
      ...(place === 0 ? [cutBefore(prefix)] : []),
      ...((place + 1) % tasksPerPart === 0 ? [cut] : []),
      ...(isLast ? [cutBefore(prefix + AFTER_BYTES)] : []),
    ];
  });
  const isWithinGroup = (cut: Cut | undefined): boolean => cut !== undefined && cut.block >= 0;
  return Array.from({ length: cuts.length + 1 }, (_, index) => ({
    isPart: isWithinGroup(cuts[index - 1]) || isWithinGroup(cuts[index]),
    endsGroup: !isWithinGroup(cuts[index]),
    slices: () => slicesBetween(blocks, cuts[index - 1], cuts[index]),
  }));
}

/** The slices of each key, rising, in blocks that are marked wherever the key changes. */
export function slicesByKey(blocks: readonly Block[], taskBytes: number): Slice[][] {
  const byKey = new Map<string, Slice[]>();
  for (const { location, bytes, marks = [] } of blocks) {
    let start = 0;
    marks.forEach(({ key }, index) => {
      const end = marks[index + 1]?.offset ?? bytes;
      if (marks[index + 1]?.key === key && end - start < taskBytes) return;
      const slices = byKey.get(key) ?? [];
      slices.push({ location, start, end });
      byKey.set(key, slices);
      start = end;
    });
  }
  return [...byKey.keys()].sort().map((key) => byKey.get(key) as Slice[]);
}
