// A task costs about a millisecond, and its partials must be merged, so small files share one. Their sizes decide
// that, never the workers.

import { setImmediate } from 'node:timers/promises';
import type { PlannedPartition } from '../../io/input/partition.js';
import type { Position, RowSource } from '../../io/sources/row-source.js';

export type PlacedPartition = PlannedPartition & { readonly position: Position };

/** Packing leaves at least this many tasks, to keep a large machine busy. */
const MIN_TASKS = 32;
const MAX_FILES = 256;
/** Files may be compressed, so a pack weighs only this share of a partition. */
const PACK_SHARE = 1 / 4;
/** Heavier files gain little, and the sizer's probe must go alone. */
const FILE_SHARE = 1 / 16;

/** Gives the partitions of each task. Only a file's first is packed, since the start of that is never in doubt. */
export async function* packs(
  partitions: AsyncIterable<PlacedPartition>,
  input: RowSource,
  partitionBytes: number,
): AsyncGenerator<PlacedPartition[]> {
  const fullWeight = Math.min(partitionBytes * PACK_SHARE, (input.size ?? 0) / MIN_TASKS);
  // Bytes that the driver holds, or has copied, travel to a task on their own.
  const ownFiles = new Set<string | undefined>(input.paths);
  let pack: PlacedPartition[] = [];
  let weight = 0;
  let previous: Position | undefined;

  async function* close(): AsyncGenerator<PlacedPartition[]> {
    if (pack.length === 0) return;
    yield pack;
    [pack, weight] = [[], 0];
    // Opening local files never waits, and the workers' answers must get through meanwhile.
    await setImmediate();
  }

  try {
    for await (const each of partitions) {
      const isSmall = each.weight <= partitionBytes * FILE_SHARE && ownFiles.has(each.partition.file?.path);
      if (isSmall && each.position !== previous) {
        pack.push(each);
        weight += each.weight;
        if (weight >= fullWeight || pack.length === MAX_FILES) yield* close();
      } else {
        yield* close();
        yield [each];
      }
      previous = each.position;
    }
  } catch (error) {
    // A fault in an earlier file is reported first.
    yield* close();
    throw error;
  }
  yield* close();
}
