// What each task of a stage reads, where that is an exchange.

import { type Block, type Slice, wholeBlock } from '../../data/shuffle/block.js';
import { bucketRanges, bucketSlices, gatherSlices, sortedSlices } from '../../data/shuffle/divide.js';
import type { Graph, NodeOf } from '../../operators/contract/graph.js';
import type { Source } from '../../operators/contract/plan.js';
import type { TaskInput } from '../../operators/contract/task.js';
import { MiB } from '../../support/units.js';
import type { Exchanges } from './exchanges.js';

/**
 * A quarter of a partition keeps a task's records in the processor's cache. Since every task takes a slice of
 * every block, though, tasks grow where there would be very many.
 */
export function taskBytesFor(totalBytes: number, partitionBytes: number): number {
  return Math.max(partitionBytes / 4, Math.min(totalBytes / 16, 4 * MiB), Math.min(totalBytes / 1024, 16 * MiB));
}

export function plainInputs(slices: readonly Slice[], taskBytes: number): TaskInput[] {
  return gatherSlices(slices, taskBytes).map((gathered) => ({ slices: gathered }));
}

function* firstRowsInputs(blocks: readonly Block[], limit: number): Generator<TaskInput> {
  let left = limit;
  for (const block of blocks) {
    if (left <= 0) return;
    yield { slices: [wholeBlock(block)], limit: left };
    left -= block.rows;
  }
}

export function* stageInputs(
  source: Exclude<Source, { op: 'scan' | 'round' }>,
  graph: Graph,
  exchanges: Exchanges,
  partitionBytes: number,
): Generator<TaskInput> {
  if (source.op === 'single') return yield {};
  const blocks = exchanges.blocksOf(source.exchange);
  const taskBytes = taskBytesFor(exchanges.sizeOf(source.exchange), partitionBytes);
  switch (source.op) {
    case 'stored':
      return yield* source.limit === undefined
        ? plainInputs(blocks.map(wholeBlock), taskBytes)
        : firstRowsInputs(blocks, source.limit);
    case 'merge':
      if (source.keys.length === 0) return yield { slices: blocks.map(wholeBlock), oneBucket: true };
      for (const range of bucketRanges(blocks, taskBytes)) {
        const slices = bucketSlices(blocks, range);
        if (slices.length > 0) yield { slices, oneBucket: range.to - range.from === 1 };
      }
      return;
    case 'sorted': {
      const node = graph.nodes[source.node] as NodeOf<'sort'>;
      const wholeGroups = node.limit !== undefined || node.mapGroup !== undefined;
      // A task reads on to the next mark in every block, so it should span more than one.
      const markBytes = blocks.reduce((sum, { bytes, marks = [] }) => sum + bytes / marks.length, 0);
      for (const slices of sortedSlices(
        blocks,
        Math.max(taskBytes, Math.min(markBytes, partitionBytes * 0.75)),
        wholeGroups,
      ))
        if (slices.length > 0) yield { slices };
      return;
    }
    case 'join': {
      const build = exchanges.blocksOf(source.build);
      for (const range of blocks.length > 0 ? bucketRanges([...blocks, ...build], taskBytes) : []) {
        // Rows that look up a common key can be spread over tasks, since each gets the whole of the other side.
        for (const input of plainInputs(bucketSlices(blocks, range), taskBytes * 2))
          yield { ...input, buildSlices: bucketSlices(build, range) };
      }
    }
  }
}
